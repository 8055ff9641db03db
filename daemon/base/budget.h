/*
 * The memory that clients can make the daemon hold, shared by all of them: bodies, decoding,
 * pictures, open calls and what is not sent yet. For any thread.
 */
#pragma once

#include <stdatomic.h>
#include <stddef.h>

#include "daemon/base/problem.h"

enum {
	BUDGET_BYTES = 64 << 20,
	/* Larger shares leave this much for each connection, so that small requests get through. */
	BUDGET_SMALL_BYTES = 64 << 10,
	/* A share of this size is never refused. Holders are limited in number instead. */
	BUDGET_TINY_BYTES = 4 << 10,
};

/* Starts zeroed. */
struct budget {
	atomic_size_t spent;
	atomic_uint pending_calls; /* calls that wait for a bus or the disk, whose clients may be
				      gone */
};

/* Each @problem may be NULL. */

/* Says that the budget is used up, and returns false. */
bool budget_refuse(struct problem *problem);
/* Raises one holder's share from @held to @wanted bytes, or fails and changes nothing. */
bool budget_claim(struct budget *budget, size_t held, size_t wanted, struct problem *problem);
/* Gives back the whole of a share. */
void budget_release(struct budget *budget, size_t held);
/* Makes the share at @held @wanted bytes, for memory that is in use already. It may overdraw. */
void budget_record(struct budget *budget, size_t *held, size_t wanted);
/* Whether a new share of @bytes would be granted now. */
bool budget_admits(const struct budget *budget, size_t bytes, struct problem *problem);
/* Whether only the room for small shares is left. */
bool budget_is_tight(const struct budget *budget);
