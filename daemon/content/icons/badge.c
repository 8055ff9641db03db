#include "daemon/content/icons/badge.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/content/drawn/emblem.h"
#include "daemon/content/pixels.h"
#include "daemon/content/text/characters.h"
#include "daemon/content/text/fonts.h"
#include "daemon/content/text/text.h"

#define JOINER "\u200d"

enum {
	LEAST_ROWS = EMBLEM_SIDE - 1,
	LEAST_CONTENT_COLUMNS = 8,
	ENLARGED_SHARE = 3, /* an icon is enlarged until it takes a third of the width */
	LARGEST_SHARE = 2,
};

struct badge {
	char *name;
	char *emoji; /* that draws it, unless it is a stored one or is not there */
	bool is_unknown;

	/* All of this is empty if it is not shown. */
	struct content *content;
	struct bitmap bitmap;
	int x, y;
	struct bitmap beside; /* for the layer's content; empty if the icon is alone */
};

/* A sequence that makes one picture, such as a family, is shown as its first part. NULL for others.
 */
static char *single_emoji(const char *text)
{
	struct characters characters = { 0 };

	characters_decode(&characters, text);

	bool is_one = characters.count == 1 || (characters.count > 1 && strstr(text, JOINER));
	char *emoji = is_one && characters.codes[0] > '~' && strlen(text) <= LIMIT_NAME_LENGTH
			      ? character_to_text(characters.codes[0])
			      : NULL;

	characters_free(&characters);
	return emoji;
}

/* @share is how many times the icon should go into the width. */
static int whole_scale(const struct content_context *context, int width, int height, int share)
{
	return MAX(MIN(context->height / height, context->width / share / width), 1);
}

/* An emoji is set as a text, in a box of the layer's height, so that it lines up with one. */
static struct bitmap size_emoji(const struct content_context *context, bool is_alone)
{
	int scale = whole_scale(context, EMBLEM_SIDE, EMBLEM_SIDE, is_alone ? 1 : ENLARGED_SHARE);

	return (struct bitmap){ context->height < LEAST_ROWS ? 0 : EMBLEM_SIDE * scale,
				context->height };
}

static struct bitmap size_picture(const struct picture *picture,
				  const struct content_context *context, bool is_alone)
{
	int scale = whole_scale(context, picture->width, picture->height,
				is_alone ? 1 : ENLARGED_SHARE);
	int width = MIN(picture->width * scale, context->width / (is_alone ? 1 : LARGEST_SHARE));
	int height = MIN(howmany(picture->height * width, picture->width), context->height);

	return (struct bitmap){ MIN(width, howmany(picture->width * height, picture->height)),
				height };
}

/* Says whether there is room for an icon of @size. */
static bool take_room(struct badge *badge, struct bitmap size, bool is_alone,
		      struct content_context *context)
{
	int gap = howmany(size.width, 2 * EMBLEM_SIDE), rest = context->width - size.width - gap;

	if (size.width == 0 || (!is_alone && rest < LEAST_CONTENT_COLUMNS))
		return false;
	badge->bitmap = bitmap_new(size.width, size.height);
	badge->y = (context->height - size.height) / 2;
	if (is_alone) {
		badge->x = (context->width - size.width + 1) / 2;
	} else {
		badge->beside = bitmap_new(rest, context->height);
		context->width = rest;
	}
	return true;
}

static void show_stored(struct badge *badge, struct picture *picture,
			const struct badge_context *wanted, struct content_context *context)
{
	const struct content *previous = wanted->previous ? wanted->previous->content : NULL;

	if (take_room(badge, size_picture(picture, context, wanted->is_alone), wanted->is_alone,
		      context))
		badge->content = pixels_new(&image_content, picture_ref(picture), FIT_CONTAIN,
					    previous, context->now);
}

struct badge *badge_read(struct fields *fields, const struct badge_context *badge_context,
			 struct content_context *context)
{
	const char *name;

	if (fields_null(fields, "icon") || !fields_name(fields, "icon", &name) || !*name)
		return NULL;

	const struct sheet *emblems = fonts_emblems(context->fonts);
	struct picture *stored = icons_find(badge_context->icons, name);
	struct badge *badge = memory_new(1, sizeof(*badge));
	struct problem problem;

	badge->name = memory_copy_text(name);
	if (stored) {
		show_stored(badge, stored, badge_context, context);
		return badge;
	}
	badge->emoji = memory_copy_text(icons_emoji_of(emblems, name));
	if (!badge->emoji)
		badge->emoji = single_emoji(name);
	badge->is_unknown = !badge->emoji;
	if (badge->emoji)
		take_room(badge, size_emoji(context, badge_context->is_alone),
			  badge_context->is_alone, context);
	if (badge->emoji || badge_context->is_lenient || !badge_context->icons)
		return badge;
	icons_explain_absence(badge_context->icons, emblems, name, PROBLEM_INVALID, &problem);
	fields_fail(fields, "icon", "%s", problem.detail);
	badge_free(badge);
	return NULL;
}

void badge_finish(struct badge *badge, const struct content *content,
		  const struct content_context *context)
{
	if (!badge->emoji || !badge->bitmap.pixels)
		return;

	struct content_context box = { badge->bitmap.width, badge->bitmap.height,
				       .now = context->now, .config = context->config,
				       .fonts = context->fonts };
	json_t *keys =
		json_pack("{ss ss si ss so}", "text", badge->emoji, "font",
			  box.height < EMBLEM_SIDE ? "led7" : "led8", "size", MIN(box.width, 256),
			  "scroll", "never", "color", color_to_json(content->color));
	struct problem problem;
	struct fields fields;

	fields_begin(&fields, keys, "", &problem);
	badge->content = text_content.read(&fields, &box);
	if (fields.failed) {
		content_free(badge->content);
		badge->content = NULL;
		badge->is_unknown = true;
	}
	json_decref(keys);
}

void badge_free(struct badge *badge)
{
	if (!badge)
		return;
	bitmap_free(&badge->beside);
	bitmap_free(&badge->bitmap);
	content_free(badge->content);
	free(badge->emoji);
	free(badge->name);
	free(badge);
}

uint64_t badge_draw(struct badge *badge, struct content *content, struct bitmap *bitmap,
		    struct moment now)
{
	struct bitmap *own = &badge->bitmap;
	uint64_t next_ms = MOMENT_NEVER;

	if (!own->pixels)
		return content->type->draw(content, bitmap, now);
	if (badge->content)
		next_ms = badge->content->type->draw(badge->content, own, now);
	for (size_t i = 0; i < bitmap_area(own); i++)
		own->pixels[i] = color_paint(own->pixels[i], content->background, 255);
	bitmap_fill(bitmap, content->background);
	bitmap_place(bitmap, own, badge->x, badge->y);
	if (!badge->beside.pixels)
		return next_ms;

	uint64_t content_ms = content->type->draw(content, &badge->beside, now);

	bitmap_place(bitmap, &badge->beside, bitmap->width - badge->beside.width, 0);
	return MIN(next_ms, content_ms);
}

bool badge_follow(struct badge *badge, struct moment now)
{
	struct content *own = badge->content;

	return own && own->type->follow && own->type->follow(own, NULL, now);
}

void badge_list_missing(const struct badge *badge, json_t *missing)
{
	if (badge->is_unknown)
		json_array_append_new(missing, json_string(badge->name));
	else if (badge->content && badge->content->type->list_missing)
		badge->content->type->list_missing(badge->content, missing);
}

const char *badge_name(const struct badge *badge)
{
	return badge->name;
}
