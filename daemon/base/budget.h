/*
 * One limit on the memory that all clients together can make the daemon hold: bodies, decoding,
 * pictures, open calls and unsent replies. What one holder has claimed is called its share. Any
 * thread may call these functions.
 */
#pragma once

#include <stdatomic.h>
#include <stddef.h>

#include "daemon/base/problem.h"

enum {
	BUDGET_BYTES = 64 << 20,
	/* Larger shares must leave this much free per connection, so small requests get through. */
	BUDGET_SMALL_BYTES = 64 << 10,
	/* A share up to this size is never refused. The number of holders is limited instead. */
	BUDGET_TINY_BYTES = 4 << 10,
};

/* Starts zeroed. */
struct budget {
	atomic_size_t spent;
	/* Calls that wait for slow work. Their clients may have gone. */
	atomic_uint pending_calls;
};

/* Each @problem may be NULL. */

/* Sets @problem to say that the budget is used up, and returns false. */
bool budget_refuse(struct problem *problem);
/* Raises one holder's share from @held to @wanted bytes, or fails and changes nothing. */
bool budget_claim(struct budget *budget, size_t held, size_t wanted, struct problem *problem);
/* Gives back the whole of a share. */
void budget_release(struct budget *budget, size_t held);
/*
 * Changes the share *@held to @wanted bytes, even if that overdraws the budget. It is for memory
 * that is already in use.
 */
void budget_record(struct budget *budget, size_t *held, size_t wanted);
/* Whether a new share of @bytes would be granted now. */
bool budget_admits(const struct budget *budget, size_t bytes, struct problem *problem);
/* Whether only the room for small shares is left. */
bool budget_is_tight(const struct budget *budget);
