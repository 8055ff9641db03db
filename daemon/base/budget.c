#include "daemon/base/budget.h"

#include <assert.h>

#include "daemon/base/limits.h"

enum {
	LARGE_SHARES_BYTES = BUDGET_BYTES - LIMIT_CONNECTIONS * BUDGET_SMALL_BYTES,
};

bool budget_refuse(struct problem *problem)
{
	if (problem)
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "uploads, unread replies and pictures are using the %d MiB that "
				 "all clients share; try again shortly, or delete an animation",
				 BUDGET_BYTES >> 20);
	return false;
}

static bool fits(size_t spent, size_t more, size_t share, struct problem *problem)
{
	size_t ceiling = share > BUDGET_SMALL_BYTES ? LARGE_SHARES_BYTES : BUDGET_BYTES;

	if (share <= BUDGET_TINY_BYTES || (spent <= ceiling && more <= ceiling - spent))
		return true;
	return budget_refuse(problem);
}

bool budget_claim(struct budget *budget, size_t held, size_t wanted, struct problem *problem)
{
	assert(wanted >= held);

	size_t more = wanted - held;
	size_t spent = atomic_load(&budget->spent);

	do {
		if (!fits(spent, more, wanted, problem))
			return false;
	} while (!atomic_compare_exchange_weak(&budget->spent, &spent, spent + more));
	return true;
}

void budget_release(struct budget *budget, size_t held)
{
	atomic_fetch_sub(&budget->spent, held);
}

void budget_record(struct budget *budget, size_t *held, size_t wanted)
{
	/* If the share shrinks, the unsigned difference wraps round, and adding it subtracts. */
	atomic_fetch_add(&budget->spent, wanted - *held);
	*held = wanted;
}

bool budget_admits(const struct budget *budget, size_t bytes, struct problem *problem)
{
	return fits(atomic_load(&budget->spent), bytes, bytes, problem);
}

bool budget_is_tight(const struct budget *budget)
{
	return atomic_load(&budget->spent) >= LARGE_SHARES_BYTES;
}
