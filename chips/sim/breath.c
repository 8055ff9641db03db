#include "chips/sim/breath.h"

#include <stdlib.h>

#include "chips/sim/device.h"

struct segment {
	int start, end, jump;
	uint64_t step_ns, duration_ns;
};

static struct segment decode(uint16_t word)
{
	static const unsigned step_ms[] = { 2, 4, 8, 16, 32, 64, 512, 1024 };
	/* Jump code 0 is forbidden, but random memory can hold it. It plays as code 1. */
	static const int jumps[] = { 1, 1, 2, 4, 8, 16, 32, 64 };
	struct segment segment = {
		.jump = jumps[sim_bits(word, 15, 13)],
		.start = 4 * (int)sim_bits(word, 12, 8),
		.step_ns = step_ms[sim_bits(word, 7, 5)] * SIM_NS_PER_MS,
		.end = 4 * (int)sim_bits(word, 4, 0),
	};
	int moves = (abs(segment.end - segment.start) + segment.jump - 1) / segment.jump;

	segment.duration_ns = (uint64_t)(moves + 1) * segment.step_ns;
	return segment;
}

static int segment_level(struct segment segment, uint64_t elapsed_ns)
{
	int moved = (int)(elapsed_ns / segment.step_ns) * segment.jump;

	if (moved >= abs(segment.end - segment.start))
		return segment.end;
	return segment.end > segment.start ? segment.start + moved : segment.start - moved;
}

static uint64_t cycle_ns(struct sim_breath breath)
{
	uint64_t sum = decode(breath.segments[0]).duration_ns;

	for (unsigned i = 1; i < breath.count; i++)
		sum += decode(breath.segments[i]).duration_ns;
	return sum;
}

uint64_t sim_breath_duration_ns(struct sim_breath breath)
{
	return breath.repeats ? breath.repeats * cycle_ns(breath) : SIM_NEVER;
}

unsigned sim_breath_level(struct sim_breath breath, uint64_t elapsed_ns)
{
	if (elapsed_ns >= sim_breath_duration_ns(breath))
		return (unsigned)decode(breath.segments[breath.count - 1]).end;

	elapsed_ns %= cycle_ns(breath);
	for (unsigned i = 0;; i++) {
		struct segment segment = decode(breath.segments[i]);

		if (elapsed_ns < segment.duration_ns)
			return (unsigned)segment_level(segment, elapsed_ns);
		elapsed_ns -= segment.duration_ns;
	}
}
