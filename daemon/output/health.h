/* When each chip's health is looked after. Only arithmetic; times are uv_hrtime(). */
#pragma once

#include "daemon/output/output.h"

/* A chip's turns are at @first_ns and every @period_ns from then on. */
struct health_turns {
	uint64_t first_ns, period_ns;
};

/*
 * Readable chips all have the same turns, so that their cheap checks share a wake-up. The rewrites
 * of a bus's write-only chips are spread evenly, so that no frame meets a run of them.
 */
struct health_turns health_turns_for(const struct config *config, size_t chip,
				     const struct output_intervals *intervals, uint64_t start_ns);
uint64_t health_turn_after(const struct health_turns *turns, uint64_t ns);
/* How long before its turn a rewrite may go with a frame that is being written anyway. */
uint64_t health_lead_ns(const struct health_turns *turns);
