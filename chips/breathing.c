/*
 * Each ramp starts as its best single segment. Then the ramp that is furthest from what was asked
 * gets more segments, until none are spare or more would not help.
 */
#include "chips/breathing.h"

#include <assert.h>
#include <math.h>
#include <string.h>

enum {
	JUMPS = 7, /* 1, 2, 4 and so on */
	STEP_TIMES = 8,
	RATES = JUMPS * STEP_TIMES,
};

static const uint16_t step_times_ms[STEP_TIMES] = { 2, 4, 8, 16, 32, 64, 512, 1024 };

/* Costs are weighed against the relative error in duration: 0.01 is as bad as being 1% off. */
static const double cost_of_doubled_jump = 0.01;
static const double cost_of_full_bend = 0.3;
static const double gain_worth_a_segment = 0.002;

/* One ramp and the segments that stand for it. */
struct fit {
	struct breathing_ramp ramp;
	struct breathing_segment segments[BREATHING_MAX_SEGMENTS];
	size_t count;
	double cost;
	bool settled;
};

static unsigned distance(unsigned a, unsigned b)
{
	return a > b ? a - b : b - a;
}

unsigned breathing_segment_ms(const struct breathing_segment *segment)
{
	unsigned moves = (distance(segment->from, segment->to) + segment->jump - 1) / segment->jump;

	return (moves + 1) * segment->step_ms;
}

unsigned breathing_peak_level(const struct breathing_program *program)
{
	unsigned peak = 0;

	for (size_t i = 0; i < program->segment_count; i++) {
		const struct breathing_segment *segment = &program->segments[i];
		unsigned higher = segment->from > segment->to ? segment->from : segment->to;

		if (higher > peak)
			peak = higher;
	}
	return peak;
}

static unsigned doublings(unsigned jump)
{
	return (unsigned)__builtin_ctz(jump);
}

uint16_t breathing_segment_word(const struct breathing_segment *segment)
{
	unsigned time = 0;

	while (time < STEP_TIMES && step_times_ms[time] != segment->step_ms)
		time++;
	assert(time < STEP_TIMES && segment->jump > 0 && doublings(segment->jump) < JUMPS);
	return (uint16_t)((doublings(segment->jump) + 1) << 13 |
			  segment->from / BREATHING_LEVEL_STEP << 8 | time << 5 |
			  segment->to / BREATHING_LEVEL_STEP);
}

/* A rate is a jump and a step time. Rates are numbered from the smallest jump to the largest. */
static struct breathing_segment segment_at_rate(unsigned from, unsigned to, unsigned rate)
{
	return (struct breathing_segment){
		.from = (uint8_t)from,
		.to = (uint8_t)to,
		.jump = (uint8_t)(1U << rate / STEP_TIMES),
		.step_ms = step_times_ms[rate % STEP_TIMES],
	};
}

static unsigned fit_ms(const struct fit *fit)
{
	unsigned ms = 0;

	for (size_t i = 0; i < fit->count; i++)
		ms += breathing_segment_ms(&fit->segments[i]);
	return ms;
}

static double timing_cost(const struct fit *fit, unsigned ms)
{
	return distance(ms, fit->ramp.ms) / (fit->ramp.ms ? (double)fit->ramp.ms : 1);
}

static double jump_cost(const struct breathing_segment *segment)
{
	return cost_of_doubled_jump * doublings(segment->jump);
}

/* Adds up the error in duration, the roughest jump and the distance from a straight fade. */
static double cost_of(const struct fit *fit)
{
	unsigned ms = fit_ms(fit);
	double slope = (double)distance(fit->ramp.from, fit->ramp.to) / ms;
	double roughness = 0;
	double bend = 0;
	unsigned elapsed_ms = 0;

	for (size_t i = 0; i < fit->count; i++) {
		const struct breathing_segment *segment = &fit->segments[i];

		elapsed_ms += breathing_segment_ms(segment);
		roughness = fmax(roughness, jump_cost(segment));
		bend = fmax(bend, fabs(distance(fit->ramp.from, segment->to) - slope * elapsed_ms));
	}
	bend /= BREATHING_MAX_LEVEL;
	return timing_cost(fit, ms) + roughness + cost_of_full_bend * bend * bend;
}

static void keep_better(struct fit *best, const struct fit *candidate)
{
	double cost = cost_of(candidate);

	if (cost < best->cost) {
		*best = *candidate;
		best->cost = cost;
	}
}

/*
 * Pads @fit to @count segments with ones that hold the final level, each for a single step. All but
 * the last take the longest step that fits. Every step time is tried for the last.
 */
static void try_hold_after(struct fit *best, struct fit fit, size_t count)
{
	unsigned level = fit.ramp.to;
	unsigned time = STEP_TIMES - 1;

	while (fit.count + 1 < count) {
		while (time > 0 && fit_ms(&fit) + step_times_ms[time] > fit.ramp.ms)
			time--;
		fit.segments[fit.count++] = segment_at_rate(level, level, time);
	}
	fit.count++;
	for (time = 0; time < STEP_TIMES; time++) {
		fit.segments[count - 1] = segment_at_rate(level, level, time);
		keep_better(best, &fit);
	}
}

/* Tries @count segments: one for the whole ramp, at each rate, and the rest to hold its end. */
static void try_whole(struct fit *best, size_t count)
{
	struct fit fit = { .ramp = best->ramp, .count = 1 };

	for (unsigned rate = 0; rate < RATES; rate++) {
		fit.segments[0] = segment_at_rate(fit.ramp.from, fit.ramp.to, rate);
		if (jump_cost(&fit.segments[0]) >= best->cost)
			break;
		if (count == 1)
			keep_better(best, &fit);
		else if (fit_ms(&fit) < fit.ramp.ms)
			try_hold_after(best, fit, count);
	}
}

/* Tries segment @index of @fit as two that meet at @level, at each pair of rates. */
static void try_split(struct fit *best, const struct fit *fit, size_t index, unsigned level)
{
	const struct breathing_segment *whole = &fit->segments[index];
	unsigned others_ms = fit_ms(fit) - breathing_segment_ms(whole);
	struct fit split = *fit;
	struct breathing_segment *halves = &split.segments[index];

	memcpy(halves + 1, whole, (split.count++ - index) * sizeof(*whole));
	for (unsigned first = 0; first < RATES; first++) {
		halves[0] = segment_at_rate(whole->from, level, first);
		if (jump_cost(&halves[0]) >= best->cost)
			break;

		unsigned ms = others_ms + breathing_segment_ms(&halves[0]);

		for (unsigned second = 0; second < RATES; second++) {
			halves[1] = segment_at_rate(level, whole->to, second);
			if (jump_cost(&halves[1]) >= best->cost)
				break;
			if (timing_cost(fit, ms + breathing_segment_ms(&halves[1])) < best->cost)
				keep_better(best, &split);
		}
	}
}

static void try_splits(struct fit *best, const struct fit *fit)
{
	for (size_t i = 0; i < fit->count; i++) {
		unsigned from = fit->segments[i].from;
		unsigned to = fit->segments[i].to;

		for (unsigned moved = 0; moved <= distance(from, to); moved += BREATHING_LEVEL_STEP)
			try_split(best, fit, i, to > from ? from + moved : from - moved);
	}
}

/* Gives @fit more segments if that lowers its cost. Returns how many of the @spare ones it took. */
static size_t improve(struct fit *fit, size_t spare)
{
	struct fit best = *fit;

	best.cost -= gain_worth_a_segment;
	if (fit->ramp.from != fit->ramp.to)
		try_splits(&best, fit);
	for (size_t more = 1; more <= spare && best.count == fit->count; more++)
		try_whole(&best, fit->count + more);

	size_t taken = best.count - fit->count;

	if (taken)
		*fit = best;
	else
		fit->settled = true;
	return taken;
}

static struct fit *worst_unsettled(struct fit *fits, size_t count)
{
	struct fit *worst = NULL;

	for (size_t i = 0; i < count; i++)
		if (!fits[i].settled && (!worst || fits[i].cost > worst->cost))
			worst = &fits[i];
	return worst;
}

static unsigned nearest_on_grid(unsigned level)
{
	assert(level <= BREATHING_MAX_LEVEL);
	return (level + BREATHING_LEVEL_STEP / 2) / BREATHING_LEVEL_STEP * BREATHING_LEVEL_STEP;
}

static struct fit single_segment(const struct breathing_ramp *ramp)
{
	struct fit fit = {
		.ramp = { nearest_on_grid(ramp->from), nearest_on_grid(ramp->to), ramp->ms },
		.cost = INFINITY,
	};

	try_whole(&fit, 1);
	return fit;
}

void breathing_compile(struct breathing_program *program, const struct breathing_ramp *ramps,
		       size_t count)
{
	struct fit fits[BREATHING_MAX_SEGMENTS];
	size_t spare = BREATHING_MAX_SEGMENTS - count;
	struct fit *worst;

	assert(count >= 1 && count <= BREATHING_MAX_SEGMENTS);
	for (size_t i = 0; i < count; i++)
		fits[i] = single_segment(&ramps[i]);
	while (spare && (worst = worst_unsettled(fits, count)))
		spare -= improve(worst, spare);

	program->segment_count = 0;
	for (size_t i = 0; i < count; i++) {
		for (size_t j = 0; j < fits[i].count; j++) {
			fits[i].segments[j].ramp = (uint8_t)i;
			program->segments[program->segment_count++] = fits[i].segments[j];
		}
	}
}
