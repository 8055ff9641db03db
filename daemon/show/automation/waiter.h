/* Whoever is to hear how a change went. Zeroed, it is nobody. */
#pragma once

#include "daemon/show/storage/store.h"

struct waiter {
	store_done_fn *done;
	void *context;
};

static inline void waiter_tell(struct waiter waiter, const struct problem *problem)
{
	if (waiter.done)
		waiter.done(waiter.context, problem);
}
