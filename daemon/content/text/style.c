#include "daemon/content/text/style.h"

enum {
	MIN_SIZE = 4,
	MAX_SIZE = 256,
	MAX_SPEED = 1000,
	MAX_PAUSE = 60,
};

static const char *const aligns[] = { "left", "center", "right", NULL };
static const char *const scrolls[] = { "auto", "always", "never", NULL };

static struct font *read_font(struct fields *fields, struct fonts *fonts)
{
	struct problem problem;
	const char *name;

	if (fields_auto(fields, "font") || !fields_name(fields, "font", &name))
		return NULL;

	struct font *font = fonts_find(fonts, name, &problem);
	if (!font)
		fields_fail(fields, "font", "%s", problem.detail);
	return font;
}

struct style style_read(struct fields *fields, struct fonts *fonts)
{
	struct style style = { .color = { 255, 255, 255, 255 } };
	int align = ALIGN_CENTER, scroll = SCROLL_AUTO;

	fields_color(fields, "color", &style.color);
	fields_color(fields, "background", &style.background);
	style.font = read_font(fields, fonts);
	if (!fields_auto(fields, "size"))
		fields_int(fields, "size", UNIT_PIXELS, MIN_SIZE, MAX_SIZE, &style.size);
	fields_word(fields, "align", aligns, &align);
	fields_word(fields, "scroll", scrolls, &scroll);
	if (!fields_auto(fields, "speed"))
		fields_number(fields, "speed", UNIT_NONE, 0.1, MAX_SPEED, &style.speed);
	fields_number(fields, "pause", UNIT_SECONDS, 0, MAX_PAUSE, &style.pause);
	style.align = (enum align)align;
	style.scroll = (enum scrolling)scroll;
	return style;
}

static json_t *number_or_auto(double number)
{
	return number > 0 ? json_tidy_number(number) : json_string("auto");
}

void style_describe(const struct style *style, json_t *object)
{
	json_object_update_new(
		object,
		json_pack("{so so ss so ss ss so so}", "color", color_to_json(style->color),
			  "background", color_to_json(style->background), "font",
			  style->font ? style->font->name : "auto", "size",
			  number_or_auto(style->size), "align", aligns[style->align], "scroll",
			  scrolls[style->scroll], "speed", number_or_auto(style->speed), "pause",
			  json_tidy_number(style->pause)));
}
