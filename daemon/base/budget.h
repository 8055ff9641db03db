/* The memory that clients can make the daemon hold, shared by all of them. For any thread. */
#pragma once

#include <stdatomic.h>
#include <stddef.h>

#include "daemon/base/problem.h"

enum {
	BUDGET_BYTES = 64 << 20,
	/* This much is set aside for each connection, so that small requests always get through. */
	BUDGET_SMALL_BYTES = 64 << 10,
};

/* Starts zeroed. */
struct budget {
	atomic_size_t spent;
};

/* Raises one holder's share from @held to @wanted bytes, or fails and changes nothing. */
bool budget_claim(struct budget *budget, size_t held, size_t wanted, struct problem *problem);
/* Gives back the whole of a share. */
void budget_release(struct budget *budget, size_t held);
