#include "daemon/output/meter.h"

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

#define FIT_INTERVAL_NS UINT64_C(1000000000)
#define SAMPLE_LIFETIME_NS UINT64_C(7000000000)
#define READING_LIFETIME_NS UINT64_C(3000000000)

/* The scatter to assume when there are too few points to measure it. */
#define USUAL_NOISE_US 10.0
/* A figure is given if its standard error is within these. */
#define RATE_TOLERANCE 0.02
#define OVERHEAD_TOLERANCE 0.25
#define OVERHEAD_TOLERANCE_US 15.0
/* A fit may ignore an overhead if the usual overhead would move the rate by at most this share. */
#define USUAL_OVERHEAD_US 50.0
#define NEGLIGIBLE_SHARE 0.04

enum {
	MAX_POINTS = METER_SIZES * METER_CHAINS,
	SMALLEST_SIZE = 32, /* clocks */
	FEWEST_SAMPLES = 3, /* with fewer, one delay could move the median */
	FEWEST_TO_TRIM = 6, /* with fewer points, an outlier does not stand out */
};

/* The typical transfer of a class. */
struct point {
	double clocks, messages, us;
};

struct points {
	struct point at[MAX_POINTS];
	size_t count;
};

/* The points' mean, and the sums of products about it of clocks, messages and time. */
struct moments {
	struct point mean;
	double cc, cm, mm, ct, mt;
};

struct estimate {
	double value, error;
};

/* In microseconds. An error is infinite where the points say nothing. */
struct fit {
	struct estimate clock, message, transfer;
	double noise;
	size_t worst; /* the point that is furthest off */
};

static const struct meter_figures unknown = { NAN, NAN, NAN };

/* 0 up to @first, and one more for each doubling. */
static unsigned octave(unsigned value, unsigned first, unsigned octaves)
{
	unsigned index = 0;

	while (index + 1 < octaves && value > first << index)
		index++;
	return index;
}

/*
 * Returns the point with the median time per clock. Of two middle ones it takes the faster, since
 * delays only add time. It picks a whole sample because that obeys the formula in meter.h, which
 * separate medians of clocks, messages and time would not.
 */
static struct point median(struct point *points, size_t count)
{
	for (size_t i = 1; i < count; i++) {
		struct point point = points[i];
		size_t at = i;

		while (at > 0 &&
		       points[at - 1].us * point.clocks > point.us * points[at - 1].clocks) {
			points[at] = points[at - 1];
			at--;
		}
		points[at] = point;
	}
	return points[(count - 1) / 2];
}

static void add_point(struct points *points, const struct meter_class *kind, uint64_t now_ns)
{
	struct point fresh[METER_DEPTH];
	size_t count = 0;

	for (size_t i = 0; i < METER_DEPTH; i++) {
		const struct meter_sample *sample = &kind->samples[i];
		double us = (double)(sample->end_ns - sample->start_ns) / 1e3;

		if (us > 0 && now_ns - sample->end_ns <= SAMPLE_LIFETIME_NS)
			fresh[count++] = (struct point){ sample->clocks, sample->messages, us };
	}
	if (count >= FEWEST_SAMPLES)
		points->at[points->count++] = median(fresh, count);
}

static struct moments moments_of(const struct points *points)
{
	struct moments sums = { 0 };
	double count = (double)points->count;

	for (size_t i = 0; i < points->count; i++) {
		sums.mean.clocks += points->at[i].clocks / count;
		sums.mean.messages += points->at[i].messages / count;
		sums.mean.us += points->at[i].us / count;
	}
	for (size_t i = 0; i < points->count; i++) {
		double clocks = points->at[i].clocks - sums.mean.clocks;
		double messages = points->at[i].messages - sums.mean.messages;
		double us = points->at[i].us - sums.mean.us;

		sums.cc += clocks * clocks;
		sums.cm += clocks * messages;
		sums.mm += messages * messages;
		sums.ct += clocks * us;
		sums.mt += messages * us;
	}
	return sums;
}

static void measure_noise(struct fit *fit, const struct points *points, size_t unknowns)
{
	double squares = USUAL_NOISE_US * USUAL_NOISE_US, furthest = 0;

	for (size_t i = 0; i < points->count; i++) {
		const struct point *point = &points->at[i];
		double off = fabs(point->us - point->clocks * fit->clock.value -
				  point->messages * fit->message.value - fit->transfer.value);

		squares += off * off;
		if (off > furthest) {
			furthest = off;
			fit->worst = i;
		}
	}
	fit->noise = sqrt(squares / (double)(points->count + 1 - unknowns));
}

/* A least-squares fit. Unless @separate, the message overhead counts as transfer overhead. */
static struct fit fit_points(const struct points *points, bool separate)
{
	struct fit fit = { .clock.error = INFINITY,
			   .message.error = INFINITY,
			   .transfer.error = INFINITY };
	struct moments sums = moments_of(points);
	struct point mean = sums.mean;
	size_t unknowns = separate ? 3 : 2;
	double determinant = separate ? sums.cc * sums.mm - sums.cm * sums.cm : sums.cc;

	if (points->count < unknowns || determinant < 0.1)
		return fit;

	/* The inverse of the normal equations' matrix. */
	double cc = (separate ? sums.mm : 1) / determinant;
	double cm = separate ? -sums.cm / determinant : 0;
	double mm = separate ? sums.cc / determinant : 0;

	fit.clock.value = cc * sums.ct + cm * sums.mt;
	fit.message.value = cm * sums.ct + mm * sums.mt;
	fit.transfer.value =
		mean.us - mean.clocks * fit.clock.value - mean.messages * fit.message.value;
	measure_noise(&fit, points, unknowns);
	fit.clock.error = fit.noise * sqrt(cc);
	fit.message.error = fit.noise * sqrt(mm);
	fit.transfer.error =
		fit.noise *
		sqrt(1 / (double)points->count + mean.clocks * mean.clocks * cc +
		     2 * mean.clocks * mean.messages * cm + mean.messages * mean.messages * mm);
	return fit;
}

/* On a busy machine even a class's median can be late, so drop up to a quarter of the points. */
static struct fit fit_without_strays(struct points points, bool separate)
{
	struct fit fit = fit_points(&points, separate);

	for (size_t spare = points.count / 4;
	     spare > 0 && points.count >= FEWEST_TO_TRIM && fit.noise > USUAL_NOISE_US; spare--) {
		points.at[fit.worst] = points.at[--points.count];
		fit = fit_points(&points, separate);
	}
	return fit;
}

static double rate_of(struct estimate clock)
{
	return clock.error < RATE_TOLERANCE * clock.value ? 1e6 / clock.value : NAN;
}

/* An overhead well below 0 means that the formula does not hold, as while the rate changes. */
static double overhead_of(struct estimate overhead)
{
	double tolerance = fmax(OVERHEAD_TOLERANCE_US, OVERHEAD_TOLERANCE * overhead.value);

	if (overhead.error > tolerance || overhead.value < -tolerance)
		return NAN;
	return overhead.value > 0 ? overhead.value : 0;
}

static struct meter_figures with_both_overheads(const struct points *points)
{
	struct fit fit = fit_without_strays(*points, true);
	struct meter_figures figures = { rate_of(fit.clock), overhead_of(fit.message),
					 overhead_of(fit.transfer) };

	if (isnan(figures.hz))
		return unknown;
	if (isnan(figures.message_overhead_us))
		figures.transfer_overhead_us = NAN;
	return figures;
}

static struct meter_figures with_one_overhead(const struct points *points)
{
	struct fit fit = fit_without_strays(*points, false);
	struct moments sums = moments_of(points);
	double hz = rate_of(fit.clock);

	/* Where longer transfers have more messages, their overhead would pass for a slow clock. */
	if (isnan(hz) ||
	    USUAL_OVERHEAD_US * fabs(sums.cm) > NEGLIGIBLE_SHARE * fit.clock.value * sums.cc)
		return unknown;
	return (struct meter_figures){ hz, NAN, overhead_of(fit.transfer) };
}

static double rate_of_long_transfers(const struct points *points)
{
	struct point longs[MAX_POINTS];
	size_t count = 0;

	for (size_t i = 0; i < points->count; i++) {
		struct point point = points->at[i];

		if ((point.messages + 1) * USUAL_OVERHEAD_US <= NEGLIGIBLE_SHARE * point.us)
			longs[count++] = point;
	}
	if (count == 0)
		return NAN;

	struct point typical = median(longs, count);

	return 1e6 * typical.clocks / typical.us;
}

/* Fits both overheads if the traffic determines them, or else one, or else only the rate. */
static struct meter_figures estimate_figures(const struct meter *meter, uint64_t now_ns)
{
	struct points points = { .count = 0 };

	for (size_t size = 0; size < METER_SIZES; size++) {
		for (size_t chain = 0; chain < METER_CHAINS; chain++)
			add_point(&points, &meter->classes[size][chain], now_ns);
	}

	struct meter_figures figures = with_both_overheads(&points);

	if (!isnan(figures.message_overhead_us))
		return figures;

	struct meter_figures combined = with_one_overhead(&points);

	if (!isnan(combined.hz))
		return combined;
	if (isnan(figures.hz))
		figures.hz = rate_of_long_transfers(&points);
	return figures;
}

void meter_add(struct meter *meter, struct meter_sample sample, struct meter_reading *reading)
{
	unsigned size = octave(sample.clocks, SMALLEST_SIZE, METER_SIZES);
	struct meter_class *kind = &meter->classes[size][octave(sample.messages, 1, METER_CHAINS)];

	kind->samples[kind->next] = sample;
	kind->next = (kind->next + 1) % METER_DEPTH;
	if (sample.end_ns < meter->next_fit_ns)
		return;
	meter->next_fit_ns = sample.end_ns + FIT_INTERVAL_NS;
	reading->figures = estimate_figures(meter, sample.end_ns);
	reading->expires_ns = sample.end_ns + READING_LIFETIME_NS;
}

struct meter_figures meter_figures_at(const struct meter_reading *reading, uint64_t now_ns)
{
	return now_ns < reading->expires_ns ? reading->figures : unknown;
}
