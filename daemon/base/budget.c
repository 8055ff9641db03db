#include "daemon/base/budget.h"

#include <assert.h>

#include "daemon/base/limits.h"

enum {
	SHARED_BYTES = BUDGET_BYTES - LIMIT_CONNECTIONS * BUDGET_SMALL_BYTES,
};

static size_t cost_of(size_t share)
{
	return share > BUDGET_SMALL_BYTES ? share - BUDGET_SMALL_BYTES : 0;
}

bool budget_claim(struct budget *budget, size_t held, size_t wanted, struct problem *problem)
{
	assert(wanted >= held);

	size_t more = cost_of(wanted) - cost_of(held);
	size_t spent = atomic_load(&budget->spent);

	do {
		if (more > SHARED_BYTES - spent)
			return problem_set(problem, PROBLEM_UNAVAILABLE,
					   "large uploads are using the %d MiB that all clients "
					   "share; try again shortly",
					   BUDGET_BYTES >> 20);
	} while (!atomic_compare_exchange_weak(&budget->spent, &spent, spent + more));
	return true;
}

void budget_release(struct budget *budget, size_t held)
{
	atomic_fetch_sub(&budget->spent, cost_of(held));
}
