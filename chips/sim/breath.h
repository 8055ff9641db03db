/*
 * One LED's breathing program on an ET6296Y, as a function of time.
 *
 * Assumed: a segment shows its start level for one step, moves by the jump each step without
 * passing the end level, and shows that for one step too. A finished program keeps its last level.
 */
#pragma once

#include <stdint.h>

enum {
	SIM_BREATH_MAX_SEGMENTS = 16,
};

struct sim_breath {
	const uint16_t *segments; /* SRAM words */
	unsigned count;           /* 1 to SIM_BREATH_MAX_SEGMENTS */
	unsigned repeats;         /* 0 is endless */
};

/* SIM_NEVER for an endless program. */
uint64_t sim_breath_duration_ns(struct sim_breath breath);
/* In 128ths of the full current. */
unsigned sim_breath_level(struct sim_breath breath, uint64_t elapsed_ns);
