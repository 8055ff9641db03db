#include "daemon/content/text/motion.h"

#include <math.h>

#include "daemon/base/moment.h"

enum {
	MAX_STEPS_A_SECOND = 60,
	STEP = 1000000,
};

/* Pixels a step: one, unless that takes too many frames. */
static uint64_t stride(const struct motion *motion)
{
	return (uint64_t)ceil(motion->speed / MAX_STEPS_A_SECOND);
}

/* Millionths of a step a millisecond. */
static uint64_t pace(const struct motion *motion)
{
	return (uint64_t)llround(motion->speed * 1000 / (double)stride(motion));
}

static uint64_t progress(const struct motion *motion, uint64_t ms)
{
	uint64_t elapsed = ms > motion->origin_ms ? ms - motion->origin_ms : 0;

	return motion->origin_phase + elapsed * pace(motion);
}

int motion_position(const struct motion *motion, uint64_t ms)
{
	if (motion->direction == MOTION_NONE)
		return 0;

	uint64_t travelled = progress(motion, ms) / STEP * stride(motion);
	return (int)(((uint64_t)motion->origin + travelled) % (uint64_t)motion->period);
}

uint64_t motion_next_ms(const struct motion *motion, uint64_t ms)
{
	if (motion->direction == MOTION_NONE)
		return MOMENT_NEVER;

	uint64_t remaining = STEP - progress(motion, ms) % STEP;
	return ms + (remaining + pace(motion) - 1) / pace(motion);
}

void motion_start(struct motion *motion, const struct motion *previous, uint64_t ms)
{
	motion->origin_ms = ms;
	motion->origin = 0;
	motion->origin_phase = 0;
	if (motion->direction == MOTION_NONE || previous->direction != motion->direction)
		return;

	int position = motion_position(previous, ms);

	/* If the text's end has scrolled past, keep the start of its next repeat in place. */
	if (position >= previous->length)
		position += motion->period - previous->period;
	if (position >= 0 && position < motion->period)
		motion->origin = position;
	motion->origin_phase = progress(previous, ms) % STEP;
}
