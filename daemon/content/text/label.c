#include "daemon/content/text/label.h"

#include <limits.h>
#include <sys/param.h>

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
	const char *source = "";

	label->content.type = type;
	fields_text(fields, type->name, &source);
	label->source = memory_copy_text(source);
	label->style = style_read(fields, context->fonts);
	label->width = context->width;
	label->height = context->height;
	if (context->previous)
		label->motion = ((const struct label *)context->previous)->motion;
	return !fields->failed;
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

static bool try_font(struct label *label, const struct repertoire *repertoire,
		     struct font_need need, struct fonts *fonts, struct problem *problem)
{
	struct typeface typeface = label->style.font ? size_named_font(label, need.lines)
						     : fonts_choose(fonts, need, problem);
	struct glyphs *glyphs =
		typeface.font ? glyphs_get(&typeface, &repertoire->alphabet, problem) : NULL;

	if (!glyphs)
		return false;
	layout_free(&label->layout);
	label->layout = layout_new(glyphs, typeface.scale, repertoire->capacity);
	layout_set(&label->layout, &repertoire->largest, INT_MAX);
	return true;
}

bool label_prepare(struct label *label, const struct repertoire *repertoire, struct fields *fields,
		   const struct content_context *context)
{
	struct font_need need = need_of(label, repertoire);
	struct problem problem;
	bool ready = try_font(label, repertoire, need, context->fonts, &problem);
	int excess = label->layout.width - label->width;

	if (ready && !label->style.font && excess > 0 && excess <= label->layout.scale) {
		need.fills_last_column = true;
		ready = try_font(label, repertoire, need, context->fonts, &problem);
	}
	if (!ready)
		fields_fail(fields, "font", "%s", problem.detail);
	return ready;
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
	return motion;
}

void label_show(struct label *label, const struct characters *characters, uint64_t ms)
{
	struct layout *layout = &label->layout;
	struct motion previous = label->motion;

	layout_set(layout, characters, INT_MAX);

	bool upwards = label->style.scroll != SCROLL_NEVER && layout->line_count > 1 &&
		       block_height(layout) > label->height;
	if (upwards)
		layout_set(layout, characters, label->width);
	label->motion = plan_motion(label, upwards);
	motion_start(&label->motion, &previous, ms);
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
		       struct bitmap *bitmap, int baseline, int position)
{
	const struct layout *layout = &label->layout;
	int spare = label->width - line->width;

	if (label->motion.direction == MOTION_LEFT &&
	    (spare < 0 || label->style.scroll == SCROLL_ALWAYS)) {
		layout_stamp(layout, line, bitmap, -position, baseline);
		layout_stamp(layout, line, bitmap, label->motion.period - position, baseline);
	} else if (label->style.align == ALIGN_RIGHT) {
		layout_stamp(layout, line, bitmap, spare, baseline);
	} else {
		int x = label->style.align == ALIGN_CENTER ? MAX(spare, 0) / 2 : 0;

		layout_stamp(layout, line, bitmap, x, baseline);
	}
}

static void stamp_lines(const struct label *label, struct bitmap *bitmap, int baseline,
			int position)
{
	const struct layout *layout = &label->layout;
	int pitch = line_height(layout);

	for (int i = 0; i < layout->line_count && baseline < bitmap->height + 2 * pitch; i++) {
		if (baseline > -pitch)
			stamp_line(label, &layout->lines[i], bitmap, baseline, position);
		baseline += pitch;
	}
}

/* The colour, as far as it covers the pixel, over the background. */
static struct color paint(const struct style *style, unsigned coverage)
{
	struct color ink = style->color, paper = style->background;
	unsigned over = ink.a * coverage, under = paper.a * (255 * 255 - over) / 255;
	unsigned total = over + under;

	if (over == 0)
		return paper;
	return (struct color){
		(uint8_t)((ink.r * over + paper.r * under + total / 2) / total),
		(uint8_t)((ink.g * over + paper.g * under + total / 2) / total),
		(uint8_t)((ink.b * over + paper.b * under + total / 2) / total),
		(uint8_t)((total + 127) / 255),
	};
}

uint64_t label_draw(struct content *content, struct bitmap *bitmap, struct moment now)
{
	const struct label *label = (struct label *)content;
	int position = motion_position(&label->motion, now.ms);
	int baseline = first_baseline(label);

	/* Coverage gathers in the alpha first, so that glyphs that overlap are painted once. */
	bitmap_fill(bitmap, (struct color){ 0 });
	if (label->motion.direction == MOTION_UP) {
		stamp_lines(label, bitmap, baseline - position, 0);
		stamp_lines(label, bitmap, baseline - position + label->motion.period, 0);
	} else {
		stamp_lines(label, bitmap, baseline, position);
	}
	for (size_t i = 0; i < bitmap_area(bitmap); i++)
		bitmap->pixels[i] = paint(&label->style, bitmap->pixels[i].a);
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
