/* The graph of a value's history, and the gauge of its level. */
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/live/live.h"
#include "daemon/content/live/values.h"

#define FARTHEST_BOUND 1e15

enum graph_style {
	GRAPH_LINE,
	GRAPH_BARS,
};

static const char *const graph_styles[] = { "line", "bars", NULL };

struct range {
	double min, max;
};

struct chart {
	struct content content;
	char name[LIMIT_NAME_LENGTH + 1];
	struct range range; /* a bound that is NAN follows the readings */
	int style;

	double readings[VALUE_HISTORY]; /* oldest first; none while the value is no number */
	size_t count;
	uint64_t changes_seen;
};

static void read_name(struct chart *chart, struct fields *fields, const struct values *values)
{
	const char *key = chart->content.type->name, *name;
	struct problem problem;

	if (!fields_name(fields, key, &name))
		return;
	if (!string_check_name(name, "value", &problem)) {
		fields_fail(fields, key, "%s", problem.detail);
		return;
	}

	const struct value *value = values_find(values, name);

	if (value && isnan(value->number))
		fields_fail(fields, key, "value \"%s\" is the text \"%.60s\", not a number", name,
			    value->text);
	snprintf(chart->name, sizeof(chart->name), "%s", name);
}

static void read_bound(struct fields *fields, const char *key, double *bound)
{
	if (!fields_auto(fields, key))
		fields_number(fields, key, UNIT_NONE, -FARTHEST_BOUND, FARTHEST_BOUND, bound);
}

static struct chart *read_chart(const struct content_type *type, struct range range,
				struct fields *fields, const struct content_context *context)
{
	struct chart *chart = memory_new(1, sizeof(*chart));

	chart->content = (struct content){ type, { 255, 255, 255, 255 } };
	read_name(chart, fields, context->values);
	fields_color(fields, "color", &chart->content.color);
	fields_color(fields, "background", &chart->content.background);
	read_bound(fields, "min", &range.min);
	read_bound(fields, "max", &range.max);
	if (range.min >= range.max)
		fields_fail(fields, "max", "must be above \"min\", which is %g, not %g", range.min,
			    range.max);
	chart->range = range;
	return chart;
}

static struct content *graph_read(struct fields *fields, const struct content_context *context)
{
	struct chart *chart =
		read_chart(&graph_content, (struct range){ NAN, NAN }, fields, context);

	fields_word(fields, "style", graph_styles, &chart->style);
	return &chart->content;
}

static struct content *gauge_read(struct fields *fields, const struct content_context *context)
{
	return &read_chart(&gauge_content, (struct range){ 0, 100 }, fields, context)->content;
}

static bool chart_follow(struct content *content, const struct values *values, struct moment now)
{
	struct chart *chart = (struct chart *)content;

	if (!values_changed_since(values, &chart->changes_seen))
		return false;

	const struct value *value = values_find(values, chart->name);

	chart->count = 0;
	if (value && !isnan(value->number)) {
		chart->count = value->history_count;
		memcpy(chart->readings, value->history, sizeof(chart->readings));
	}
	return true;
}

/* From 0 to 1. The halves keep the widest range from overflowing. */
static double share_of(double reading, struct range range)
{
	double span = range.max / 2 - range.min / 2;

	return span > 0 ? fmin(fmax((reading / 2 - range.min / 2) / span, 0), 1) : 0.5;
}

/* Sets the coverage of the pixels from @left, @top up to but not including @right, @bottom. */
static void cover(struct bitmap *bitmap, int left, int top, int right, int bottom, uint8_t coverage)
{
	for (int y = MAX(top, 0); y < MIN(bottom, bitmap->height); y++) {
		for (int x = MAX(left, 0); x < MIN(right, bitmap->width); x++)
			bitmap_at(bitmap, x, y)->a = coverage;
	}
}

/* "--", as in a template. */
static void cover_dashes(struct bitmap *bitmap)
{
	int x = bitmap->width / 2, y = bitmap->height / 2;

	cover(bitmap, x - 4, y, x - 1, y + 1, 255);
	cover(bitmap, x, y, x + 3, y + 1, 255);
}

static struct range fit_range(struct range asked, const double *readings, size_t count)
{
	struct range found = { readings[0], readings[0] };

	for (size_t i = 1; i < count; i++)
		found = (struct range){ fmin(found.min, readings[i]),
					fmax(found.max, readings[i]) };
	return (struct range){ isnan(asked.min) ? fmin(found.min, asked.max) : asked.min,
			       isnan(asked.max) ? fmax(found.max, asked.min) : asked.max };
}

/* The newest reading is at the right edge. */
static void cover_graph(const struct chart *chart, struct bitmap *bitmap)
{
	int pitch = howmany(bitmap->width, VALUE_HISTORY);
	size_t count = MIN(chart->count, (size_t)howmany(bitmap->width, pitch));
	const double *readings = chart->readings + chart->count - count;
	struct range range = fit_range(chart->range, readings, count);
	int before = 0;

	for (size_t i = 0; i < count; i++) {
		int x = bitmap->width - (int)(count - i) * pitch;
		int y = (int)lround((1 - share_of(readings[i], range)) * (bitmap->height - 1));
		int top = y, bottom = y + 1;

		if (chart->style == GRAPH_BARS) {
			bottom = bitmap->height;
		} else if (i > 0) {
			/* A steep line reaches to the row beside the reading before. */
			top = MIN(top, before + 1);
			bottom = MAX(bottom, before);
		}
		cover(bitmap, x, top, x + pitch, bottom, 255);
		before = y;
	}
}

/* The LEDs at the end of the bar are partly lit, so that a small change shows too. */
static void cover_gauge(const struct chart *chart, struct bitmap *bitmap)
{
	int width = bitmap->width, height = bitmap->height;
	double level = share_of(chart->readings[chart->count - 1], chart->range);
	int length = (int)lround(level * MAX(width, height) * 255);
	int whole = length / 255;
	uint8_t part = (uint8_t)(length % 255);

	if (height > width) {
		cover(bitmap, 0, height - whole - 1, width, height, part);
		cover(bitmap, 0, height - whole, width, height, 255);
	} else {
		cover(bitmap, 0, 0, whole + 1, height, part);
		cover(bitmap, 0, 0, whole, height, 255);
	}
}

static uint64_t chart_draw(struct content *content, struct bitmap *bitmap, struct moment now)
{
	const struct chart *chart = (struct chart *)content;

	bitmap_fill(bitmap, (struct color){ 0 });
	if (chart->count == 0)
		cover_dashes(bitmap);
	else if (content->type == &graph_content)
		cover_graph(chart, bitmap);
	else
		cover_gauge(chart, bitmap);
	bitmap_paint(bitmap, content->color, content->background);
	return MOMENT_NEVER;
}

/* Not json_tidy_number() alone, whose rounding could make two close bounds equal. */
static json_t *describe_bound(double bound)
{
	if (isnan(bound))
		return json_string("auto");
	return bound == floor(bound) ? json_tidy_number(bound) : json_real(bound);
}

static void chart_describe(const struct content *content, json_t *object)
{
	const struct chart *chart = (const struct chart *)content;

	json_object_update_new(object,
			       json_pack("{ss so so so so}", content->type->name, chart->name,
					 "color", color_to_json(content->color), "background",
					 color_to_json(chart->content.background), "min",
					 describe_bound(chart->range.min), "max",
					 describe_bound(chart->range.max)));
	if (content->type == &graph_content)
		json_object_set_new(object, "style", json_string(graph_styles[chart->style]));
}

static void chart_free(struct content *content)
{
	free(content);
}

const struct content_type graph_content = {
	"graph",
	graph_read,
	chart_draw,
	chart_describe,
	chart_free,
	.is_read = true,
	.follow = chart_follow,
};

const struct content_type gauge_content = {
	"gauge",
	gauge_read,
	chart_draw,
	chart_describe,
	chart_free,
	.is_read = true,
	.follow = chart_follow,
};
