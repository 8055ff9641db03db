#include "daemon/content/image/scale.h"

static uint64_t divide_rounding(uint64_t dividend, uint64_t divisor)
{
	return (dividend + divisor / 2) / divisor;
}

static int64_t in_proportion(int side, int numerator, int denominator)
{
	uint64_t scaled = divide_rounding((uint64_t)side * numerator, denominator);

	return (int64_t)MAX(scaled, 1);
}

static struct scale_axis plan_axis(int source, int64_t scaled, int room, enum fit fit)
{
	int shown = (int)MIN(scaled, room);

	return (struct scale_axis){ source, scaled, fit == FIT_COVER ? (scaled - shown) / 2 : 0,
				    shown };
}

struct scale scale_plan(int source_width, int source_height, int width, int height, enum fit fit)
{
	bool wider = (int64_t)source_width * height > (int64_t)source_height * width;
	int64_t scaled_width = width, scaled_height = height;

	if (fit == FIT_NONE) {
		scaled_width = source_width;
		scaled_height = source_height;
	} else if (fit != FIT_STRETCH) {
		if (wider == (fit == FIT_CONTAIN))
			scaled_height = in_proportion(source_height, width, source_width);
		else
			scaled_width = in_proportion(source_width, height, source_height);
	}
	return (struct scale){ plan_axis(source_width, scaled_width, width, fit),
			       plan_axis(source_height, scaled_height, height, fit) };
}

struct scale_span scale_span(const struct scale_axis *axis, int index)
{
	int64_t position = axis->skipped + index;

	if (axis->scaled < axis->source)
		return (struct scale_span){ position * axis->source,
					    (position + 1) * axis->source };

	int64_t nearest = (2 * position + 1) * axis->source / (2 * axis->scaled);
	return (struct scale_span){ nearest, nearest + 1 };
}

static uint8_t average_value(uint64_t light, uint64_t weight)
{
	return light_to_value((uint32_t)divide_rounding(light, weight));
}

struct color scale_average(const struct scale_sum *sum, uint64_t weight)
{
	bool opaque = sum->a == weight * LIGHT_FULL;

	if (sum->a == 0)
		return (struct color){ 0 };
	return (struct color){
		average_value(sum->r, sum->a),
		average_value(sum->g, sum->a),
		average_value(sum->b, sum->a),
		opaque ? UINT8_MAX : average_value(sum->a, weight),
	};
}
