#include "daemon/content/text/motion.h"

#include <math.h>
#include <sys/param.h>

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

static uint64_t pass_length(const struct motion *motion)
{
	return (uint64_t)motion->rest + (uint64_t)motion->period;
}

static uint64_t whole_distance(const struct motion *motion)
{
	if (motion->passes == 0)
		return UINT64_MAX;
	return (uint64_t)motion->passes * pass_length(motion) -
	       (uint64_t)(motion->period - motion->length);
}

static uint64_t distance(const struct motion *motion, uint64_t ms)
{
	uint64_t travelled = motion->origin + progress(motion, ms) / STEP * stride(motion);

	return MIN(travelled, whole_distance(motion));
}

/* The moment.ms at which it has come at least @wanted pixels. */
static uint64_t arrival_ms(const struct motion *motion, uint64_t wanted)
{
	if (wanted <= motion->origin)
		return motion->origin_ms;

	uint64_t steps = howmany(wanted - motion->origin, stride(motion));

	return motion->origin_ms + howmany(steps * STEP - motion->origin_phase, pace(motion));
}

/* As motion_position(), but below 0 during the rest. */
static int place_in_pass(const struct motion *motion, uint64_t ms)
{
	return (int)(distance(motion, ms) % pass_length(motion)) - motion->rest;
}

int motion_position(const struct motion *motion, uint64_t ms)
{
	return motion->direction == MOTION_NONE ? 0 : MAX(place_in_pass(motion, ms), 0);
}

uint64_t motion_next_ms(const struct motion *motion, uint64_t ms)
{
	if (motion->direction == MOTION_NONE || distance(motion, ms) == whole_distance(motion))
		return MOMENT_NEVER;

	int rest_left = MAX(-place_in_pass(motion, ms), 0);

	return arrival_ms(motion, distance(motion, ms) + (uint64_t)rest_left + 1);
}

bool motion_is_last_pass(const struct motion *motion, uint64_t ms)
{
	return motion->direction != MOTION_NONE &&
	       distance(motion, ms) / pass_length(motion) + 1 == (uint64_t)motion->passes;
}

uint64_t motion_end_ms(const struct motion *motion)
{
	if (motion->direction == MOTION_NONE || motion->passes == 0)
		return MOMENT_NEVER;
	return arrival_ms(motion, whole_distance(motion));
}

void motion_start(struct motion *motion, const struct motion *previous, uint64_t ms, int shift)
{
	motion->origin_ms = MAX(ms, previous->origin_ms);
	motion->origin = 0;
	motion->origin_phase = 0;
	if (motion->direction == MOTION_NONE || previous->direction != motion->direction)
		return;

	int place = place_in_pass(previous, ms);
	bool rests = place <= 0;

	/* If the text's end has scrolled past, keep the start of its next repeat in place. */
	if (!rests)
		place += place >= previous->length ? motion->period - previous->period : shift;
	if (rests ? place < -motion->rest : place < 0 || place >= motion->period)
		place = -motion->rest;
	motion->origin = distance(previous, ms) / pass_length(previous) * pass_length(motion) +
			 (uint64_t)(motion->rest + place);
	motion->origin_phase = progress(previous, ms) % STEP;
}
