#include "daemon/content/text/label.h"

#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"

enum {
	LEAST_SCALABLE_ROWS = 8, /* of a line; scalable fonts are illegible below this */
	MOST_SCALABLE_ROWS = 256,
	CHARACTERS_A_SECOND = 4,
	GAP_CHARACTERS = 3,
};

bool label_read(struct label *label, const struct content_type *type, struct fields *fields,
		const struct content_context *context)
{
	const struct label *previous = (const struct label *)context->previous;
	const char *source = "";

	label->content.type = type;
	fields_text(fields, type->name, &source);
	label->source = memory_copy_text(source);
	label->style = style_read(fields, context->fonts);
	label->content.color = label->style.color;
	label->fonts = context->fonts;
	label->width = context->width;
	label->height = context->height;
	label->passes = context->passes;
	if (previous && (!context->restarts || strcmp(previous->source, source) == 0))
		label->motion = previous->motion;
	return !fields->failed;
}

bool label_check_length(const struct label *label, struct fields *fields)
{
	size_t count = characters_count(label->source);

	if (count > LIMIT_TEXT_CHARACTERS)
		fields_fail(fields, label->content.type->name,
			    "has %zu characters, and the limit is %d", count,
			    LIMIT_TEXT_CHARACTERS);
	return count <= LIMIT_TEXT_CHARACTERS;
}

static struct typeface size_named_font(const struct label *label, int lines)
{
	const struct style *style = &label->style;
	struct typeface typeface = { style->font, .scale = 1 };
	int rows = MAX(label->height / lines, MIN(label->height, LEAST_SCALABLE_ROWS));

	if (!style->font->scalable)
		typeface.scale = MAX(style->size / MAX(style->font->height, 1), 1);
	else if (style->size)
		typeface.em = style->size;
	else
		typeface.line_height = MIN(rows, MOST_SCALABLE_ROWS);
	return typeface;
}

static struct font_need need_of(const struct label *label, const struct repertoire *repertoire)
{
	const struct style *style = &label->style;
	struct extent extent = characters_measure(&repertoire->largest);
	struct font_need need = { label->width, label->height, extent.columns, extent.lines };

	if (style->size)
		need.height = MIN(need.height, style->size * extent.lines);
	if (style->scroll == SCROLL_ALWAYS)
		need.shrink = SHRINK_NEVER;
	else if (style->scroll == SCROLL_NEVER || repertoire->must_keep_still)
		need.shrink = SHRINK_FREELY;
	else
		need.shrink = SHRINK_SOMEWHAT;
	return need;
}

static bool try_font(const struct label *label, const struct repertoire *repertoire,
		     struct font_need need, struct layout *layout, struct problem *problem)
{
	struct typeface typeface = label->style.font ? size_named_font(label, need.lines)
						     : fonts_choose(label->fonts, need, problem);
	struct glyphs *glyphs =
		typeface.font ? glyphs_get(&typeface, &repertoire->alphabet, problem) : NULL;

	layout_free(layout);
	if (!glyphs)
		return false;
	*layout = layout_new(glyphs, typeface.scale, repertoire->capacity);
	layout_set(layout, &repertoire->largest, INT_MAX);
	return true;
}

bool label_prepare(struct label *label, const struct repertoire *repertoire, struct fields *fields)
{
	struct font_need need = need_of(label, repertoire);
	struct layout layout = { 0 };
	struct problem problem;
	bool ready = try_font(label, repertoire, need, &layout, &problem);
	int excess = layout.width - label->width;

	if (ready && !label->style.font && excess > 0 && excess <= layout.scale) {
		need.fills_last_column = true;
		ready = try_font(label, repertoire, need, &layout, &problem);
	}
	if (!ready) {
		fields_fail(fields, "font", "%s", problem.detail);
		return false;
	}
	layout_free(&label->layout);
	label->layout = layout;
	return true;
}

static int line_height(const struct layout *layout)
{
	return layout->glyphs->line_height * layout->scale;
}

static int cap_height(const struct layout *layout)
{
	return layout->glyphs->cap_height * layout->scale;
}

/* From the top of the first line's capitals to the last baseline. */
static int block_height(const struct layout *layout)
{
	return (layout->line_count - 1) * line_height(layout) + cap_height(layout);
}

static struct motion plan_motion(const struct label *label, bool upwards)
{
	const struct layout *layout = &label->layout;
	int character = layout->glyphs->digit_width * layout->scale;
	struct motion motion = { MOTION_NONE };

	if (upwards) {
		motion.direction = MOTION_UP;
		motion.length = layout->line_count * line_height(layout);
		motion.period = motion.length + line_height(layout);
		motion.speed = line_height(layout);
	} else if (label->style.scroll == SCROLL_ALWAYS
			   ? layout->width > 0
			   : label->style.scroll == SCROLL_AUTO && layout->width > label->width) {
		motion.direction = MOTION_LEFT;
		motion.length = layout->width;
		motion.period = MAX(motion.length + GAP_CHARACTERS * character, label->width);
		motion.speed = CHARACTERS_A_SECOND * character;
	}
	if (label->style.speed > 0)
		motion.speed = label->style.speed;
	motion.rest = (int)lround(label->style.pause * motion.speed);
	motion.passes = label->passes;
	return motion;
}

void label_show(struct label *label, const struct characters *characters, uint64_t ms, int shift)
{
	struct layout *layout = &label->layout;
	struct motion previous = label->motion;

	layout_set(layout, characters, INT_MAX);

	bool upwards = label->style.scroll != SCROLL_NEVER && layout->line_count > 1 &&
		       block_height(layout) > label->height;
	if (upwards)
		layout_set(layout, characters, label->width);
	label->motion = plan_motion(label, upwards);
	motion_start(&label->motion, &previous, ms, shift);
}

/*
 * Centres the capitals, and leaves room for descenders even if there are none, so that the baseline
 * stays put when the text changes. It moves only if ink would otherwise be cut off.
 */
static int first_baseline(const struct label *label)
{
	const struct layout *layout = &label->layout;
	int spare = label->height - block_height(layout);
	int accents = layout->ascent - cap_height(layout);
	int top = MIN((spare + 1) / 2, spare - layout->glyphs->descent * layout->scale);

	if (label->motion.direction == MOTION_UP)
		return MAX(layout->ascent, cap_height(layout));
	top = MIN(MAX(top, accents), spare - layout->descent);
	return MAX(top, 0) + cap_height(layout);
}

static void stamp_line(const struct label *label, const struct text_line *line,
		       struct bitmap *bitmap, int baseline, uint64_t ms)
{
	const struct layout *layout = &label->layout;
	int spare = label->width - line->width;

	if (label->motion.direction == MOTION_LEFT &&
	    (spare < 0 || label->style.scroll == SCROLL_ALWAYS)) {
		int position = motion_position(&label->motion, ms);

		layout_stamp(layout, line, bitmap, -position, baseline);
		if (!motion_is_last_pass(&label->motion, ms))
			layout_stamp(layout, line, bitmap, label->motion.period - position,
				     baseline);
	} else if (label->style.align == ALIGN_RIGHT) {
		layout_stamp(layout, line, bitmap, spare, baseline);
	} else {
		int x = label->style.align == ALIGN_CENTER ? MAX(spare, 0) / 2 : 0;

		layout_stamp(layout, line, bitmap, x, baseline);
	}
}

static void stamp_lines(const struct label *label, struct bitmap *bitmap, int baseline, uint64_t ms)
{
	const struct layout *layout = &label->layout;
	int pitch = line_height(layout);

	for (int i = 0; i < layout->line_count && baseline < bitmap->height + 2 * pitch; i++) {
		if (baseline > -pitch)
			stamp_line(label, &layout->lines[i], bitmap, baseline, ms);
		baseline += pitch;
	}
}

uint64_t label_draw(struct content *content, struct bitmap *bitmap, struct moment now)
{
	const struct label *label = (struct label *)content;
	int baseline = first_baseline(label);

	/* Coverage gathers in the alpha first, so that glyphs that overlap are painted once. */
	bitmap_fill(bitmap, (struct color){ 0 });
	if (label->motion.direction == MOTION_UP) {
		baseline -= motion_position(&label->motion, now.ms);
		if (!motion_is_last_pass(&label->motion, now.ms))
			stamp_lines(label, bitmap, baseline + label->motion.period, now.ms);
	}
	stamp_lines(label, bitmap, baseline, now.ms);
	bitmap_paint(bitmap, label->style.color, label->style.background);
	return motion_next_ms(&label->motion, now.ms);
}

void label_describe(const struct content *content, json_t *object)
{
	const struct label *label = (const struct label *)content;

	json_object_set_new(object, content->type->name, json_string(label->source));
	style_describe(&label->style, object);
}

void label_free(struct content *content)
{
	struct label *label = (struct label *)content;

	layout_free(&label->layout);
	free(label->source);
	free(label);
}

uint64_t label_end_ms(const struct content *content)
{
	return motion_end_ms(&((const struct label *)content)->motion);
}
