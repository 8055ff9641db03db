#include "daemon/content/icons/icons.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/drawn/emblem.h"

/* Where @name is, or would be put. */
static size_t place_of(const struct icons *icons, const char *name)
{
	size_t place = 0;

	while (place < icons->count && strcmp(icons->all[place].name, name) < 0)
		place++;
	return place;
}

struct picture *icons_find(const struct icons *icons, const char *name)
{
	if (!icons)
		return NULL;

	size_t place = place_of(icons, name);

	return place < icons->count && strcmp(icons->all[place].name, name) == 0
		       ? icons->all[place].picture
		       : NULL;
}

bool icons_have_room(const struct icons *icons, const char *name, const struct picture *picture,
		     struct problem *problem)
{
	size_t bytes = picture_bytes(picture);

	if (icons->count >= LIMIT_ICONS && !icons_find(icons, name))
		return problem_set(
			problem, PROBLEM_CONFLICT,
			"there is no room for icon \"%s\": the limit is %d icons; delete "
			"one",
			name, LIMIT_ICONS);
	for (size_t i = 0; i < icons->count; i++)
		bytes +=
			strcmp(icons->all[i].name, name) ? picture_bytes(icons->all[i].picture) : 0;
	return bytes <= LIMIT_ICON_BYTES ||
	       problem_set(problem, PROBLEM_CONFLICT,
			   "there is no room for icon \"%s\": the limit is %d MiB of icons in all; "
			   "delete one, or send fewer frames",
			   name, LIMIT_ICON_BYTES >> 20);
}

void icons_set(struct icons *icons, const char *name, struct picture *picture)
{
	struct picture *old = icons_find(icons, name);
	struct stored_icon icon = { .picture = picture ? picture_ref(picture) : NULL };
	size_t place = place_of(icons, name), kept = place + (old != NULL);

	snprintf(icon.name, sizeof(icon.name), "%s", name);
	icons->all = memory_resize(icons->all, icons->count + 1, sizeof(icon));
	memmove(icons->all + place + (picture != NULL), icons->all + kept,
		(icons->count - kept) * sizeof(icon));
	icons->count = icons->count - (old != NULL) + (picture != NULL);
	if (picture)
		icons->all[place] = icon;
	picture_unref(old);
}

void icons_clear(struct icons *icons)
{
	for (size_t i = 0; i < icons->count; i++)
		picture_unref(icons->all[i].picture);
	free(icons->all);
	*icons = (struct icons){ 0 };
}

const char *icons_emoji_of(const struct sheet *emblems, const char *name)
{
	for (size_t i = 0; *name && i < emblems->count; i++) {
		if (strcmp(emblems->entries[i].original, name) == 0)
			return emblems->entries[i].name;
	}
	return NULL;
}

struct picture *icons_picture(const struct icons *icons, const struct sheet *emblems,
			      const char *name)
{
	const struct drawing *emblem = sheet_find(emblems, name, 1);

	if (icons_find(icons, name))
		return picture_ref(icons_find(icons, name));
	if (!emblem)
		return NULL;

	struct picture *picture = picture_new(EMBLEM_SIDE, EMBLEM_SIDE, 1);

	for (int i = 0; i < EMBLEM_SIDE * EMBLEM_SIDE; i++) {
		char pixel = drawing_at(emblem, i % EMBLEM_SIDE, i / EMBLEM_SIDE);

		picture->pixels[i] = emblem_color(pixel == '#' ? 'w' : pixel);
	}
	return picture;
}

static json_t *describe(const char *name, int width, int height, size_t frames, json_t *emoji)
{
	return json_pack("{ss sb si si sI so}", "name", name, "built_in", emoji != NULL, "width",
			 width, "height", height, "frames", (json_int_t)frames, "emoji",
			 emoji ? emoji : json_array());
}

json_t *icons_describe_stored(const char *name, const struct picture *picture)
{
	return describe(name, picture->width, picture->height, picture->frame_count, NULL);
}

static json_t *describe_built_in(const struct sheet *emblems, const char *name)
{
	json_t *emoji = json_array();

	for (size_t i = 0; i < emblems->count; i++) {
		if (strcmp(emblems->entries[i].original, name) == 0)
			json_array_append_new(emoji, json_string(emblems->entries[i].name));
	}
	return describe(name, EMBLEM_SIDE, EMBLEM_SIDE, 1, emoji);
}

json_t *icons_describe(const struct icons *icons, const struct sheet *emblems)
{
	json_t *list = json_array();

	for (size_t i = 0; i < icons->count; i++)
		json_array_append_new(
			list, icons_describe_stored(icons->all[i].name, icons->all[i].picture));
	for (size_t i = 0; i < emblems->count; i++) {
		const struct sheet_entry *entry = &emblems->entries[i];

		if (!*entry->original && !icons_find(icons, entry->name))
			json_array_append_new(list, describe_built_in(emblems, entry->name));
	}
	return list;
}

void icons_explain_absence(const struct icons *icons, const struct sheet *emblems, const char *name,
			   enum problem_kind kind, struct problem *problem)
{
	const char **names = memory_new(icons->count + emblems->count, sizeof(*names));
	size_t count = 0;

	for (size_t i = 0; i < icons->count; i++)
		names[count++] = icons->all[i].name;
	for (size_t i = 0; i < emblems->count; i++) {
		if (!*emblems->entries[i].original)
			names[count++] = emblems->entries[i].name;
	}

	const char *nearest = string_nearest(name, names, count);

	if (nearest)
		problem_describe(problem, kind, "there is no icon \"%.64s\"; did you mean \"%s\"?",
				 name, nearest);
	else
		problem_describe(problem, kind,
				 "there is no icon \"%.64s\"; use one emoji, or a name from GET "
				 "/api/v1/icons",
				 name);
	free((void *)names);
}
