/* Watches a daemon's buses from between its output and the simulator, for another process to read.
 */
#pragma once

#include <stdatomic.h>

#include "daemon/base/limits.h"
#include "daemon/output/hardware/hardware.h"

enum {
	PROBE_MAX_ARRIVALS = 1 << 16,
	PROBE_MAX_STEPS = 1 << 12,
	PROBE_NUMBER_BYTES = 3,
	/* An ET61128's. */
	PROBE_FIRST_ADDRESS = 0x28,
	PROBE_CHIPS_PER_BUS = 4,
	PROBE_LEVELS_REGISTER = 0x10,
};

/* From @ns on, every chip of the first bus holds frame @number or a later one. */
struct arrival {
	uint64_t ns;
	uint32_t number;
};

/* A frame's number is the levels of each chip's first LEDs, low byte first. */
struct probe {
	atomic_ullong clocks;
	atomic_ullong levels_began_ns;            /* the last transfer of levels */
	atomic_uint updates[PROBE_CHIPS_PER_BUS]; /* of the first bus's chips */
	atomic_uint arrival_count;
	struct arrival arrivals[PROBE_MAX_ARRIVALS];
	atomic_uint step_count;
	uint64_t steps_ns[PROBE_MAX_STEPS]; /* when the first bus began on levels, after a pause */
	atomic_ullong allocations;
	atomic_ullong longest_turn_ns; /* of the loop. The reader may set it to 0 */
};

/* In memory that stays shared after fork(). */
struct probe *probe_new(void);
void probe_free(struct probe *probe);
/* For a daemon that is about to start with @hardware, and will be killed. */
void probe_attach(struct probe *probe, struct hardware *hardware, const struct config *config);
/* Counts from now on what the project's own code allocates, its JSON included. */
void allocations_count(atomic_ullong *count);
/* Times the turns of the loop that runs next, and raises *@longest_ns to each. */
void turns_time(atomic_ullong *longest_ns);
