#include "daemon/output/supply.h"

#include <uv.h>

#include "daemon/base/memory.h"

enum {
	/* Enough for a frame on a slow bus; a stuck one must not freeze the others. */
	PATIENCE_NS = 250000000,
};

struct load {
	uint64_t expected, fallen; /* the serials from supply_expect() and supply_claim() */
	double ma;
};

struct supply {
	uv_mutex_t lock;
	uv_cond_t fell;
	double limit_ma;
	size_t bus_count;
	struct load loads[];
};

struct supply *supply_new(size_t bus_count)
{
	struct supply *supply = memory_new(1, sizeof(*supply) + bus_count * sizeof(struct load));

	/* These fail only for want of memory. */
	if (uv_mutex_init(&supply->lock) < 0 || uv_cond_init(&supply->fell) < 0)
		memory_require(NULL);
	supply->bus_count = bus_count;
	return supply;
}

void supply_free(struct supply *supply)
{
	if (!supply)
		return;
	uv_cond_destroy(&supply->fell);
	uv_mutex_destroy(&supply->lock);
	free(supply);
}

void supply_set_limit(struct supply *supply, double limit_ma)
{
	uv_mutex_lock(&supply->lock);
	supply->limit_ma = limit_ma;
	uv_mutex_unlock(&supply->lock);
}

bool supply_is_limited(struct supply *supply)
{
	uv_mutex_lock(&supply->lock);
	bool limited = supply->limit_ma > 0;
	uv_mutex_unlock(&supply->lock);
	return limited;
}

void supply_expect(struct supply *supply, size_t bus, uint64_t serial)
{
	uv_mutex_lock(&supply->lock);
	supply->loads[bus].expected = serial;
	uv_mutex_unlock(&supply->lock);
}

/* A bus waits only for those at an older frame, so that no two wait for each other. */
static bool must_wait(const struct supply *supply, uint64_t serial, double rise_ma)
{
	double total_ma = rise_ma;
	bool one_is_behind = false;

	if (supply->limit_ma <= 0 || rise_ma <= 0)
		return false;
	for (size_t bus = 0; bus < supply->bus_count; bus++) {
		const struct load *load = &supply->loads[bus];

		total_ma += load->ma;
		one_is_behind |= load->fallen < load->expected && load->fallen < serial;
	}
	return one_is_behind && total_ma > supply->limit_ma;
}

void supply_claim(struct supply *supply, size_t bus, uint64_t serial, double fallen_ma,
		  double wanted_ma)
{
	struct load *load = &supply->loads[bus];
	uint64_t now_ns = uv_hrtime();
	uint64_t end_ns = now_ns + PATIENCE_NS;

	uv_mutex_lock(&supply->lock);
	load->fallen = serial;
	load->ma = fallen_ma;
	uv_cond_broadcast(&supply->fell);
	while (now_ns < end_ns && must_wait(supply, serial, wanted_ma - fallen_ma)) {
		uv_cond_timedwait(&supply->fell, &supply->lock, end_ns - now_ns);
		now_ns = uv_hrtime();
	}
	load->ma = wanted_ma;
	uv_mutex_unlock(&supply->lock);
}
