/* The arithmetic of fitting: which source pixels make up a result's pixel, and their average. */
#pragma once

#include <sys/param.h>

#include "daemon/content/image/fit.h"
#include "daemon/content/image/light.h"

/* One axis: @source pixels are scaled to @scaled. The result is @shown of those, from @skipped. */
struct scale_axis {
	int64_t source, scaled, skipped;
	int shown;
};

struct scale {
	struct scale_axis x, y;
};

/* A stretch of the source, measured so that a source pixel is scale_unit() long. */
struct scale_span {
	int64_t start, end;
};

/*
 * Weighted light, premultiplied by alpha. Alpha is turned into light too, since layers blend by
 * value: over dark LEDs, white at half alpha is as dim as half grey.
 */
struct scale_sum {
	uint64_t r, g, b, a;
};

struct scale scale_plan(int source_width, int source_height, int width, int height, enum fit fit);
/* The part of the source that makes result pixel @index: one pixel, unless the axis shrinks. */
struct scale_span scale_span(const struct scale_axis *axis, int index);
/* The average of @sum, whose weights come to @weight. */
struct color scale_average(const struct scale_sum *sum, uint64_t weight);

static inline bool scale_shrinks(const struct scale *scale)
{
	return scale->x.scaled < scale->x.source || scale->y.scaled < scale->y.source;
}

static inline int64_t scale_unit(const struct scale_axis *axis)
{
	return axis->scaled < axis->source ? axis->scaled : 1;
}

/* How much of source pixel @index, of length @unit, lies in @span, which it must touch. */
static inline uint64_t scale_overlap(struct scale_span span, int64_t index, int64_t unit)
{
	return (uint64_t)(MIN(span.end, (index + 1) * unit) - MAX(span.start, index * unit));
}

static inline void scale_add(struct scale_sum *sum, struct color color, uint64_t weight)
{
	weight *= light_of_value[color.a];
	sum->r += weight * light_of_value[color.r];
	sum->g += weight * light_of_value[color.g];
	sum->b += weight * light_of_value[color.b];
	sum->a += weight;
}
