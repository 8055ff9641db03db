#include "daemon/show/stored_icons.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define DOCUMENT "icons"

/* An icon on its way to the sign. */
struct icon_change {
	struct sign *sign;
	char name[LIMIT_NAME_LENGTH + 1];
	struct picture *picture; /* or NULL */
};

static const char *text_of(const json_t *record, const char *key)
{
	const char *text = json_string_value(json_object_get(record, key));

	return text ? text : "";
}

static bool check_document(const json_t *document, struct problem *problem)
{
	const json_t *records = json_object_get(document, "icons"), *record;
	size_t index;

	json_array_foreach(records, index, record) {
		if (!string_check_name(text_of(record, "name"), "icon", problem))
			return false;
	}
	return json_is_array(records) ||
	       problem_set(problem, PROBLEM_STORAGE, "\"icons\" is not a list");
}

static json_t *record_of(const char *name, const struct picture *picture)
{
	return json_pack("{ss ss}", "name", name, "picture", picture->id);
}

/* The document for @icons, but without the one called @except. */
static json_t *make_document(const struct icons *icons, const char *except)
{
	json_t *records = json_array();

	for (size_t i = 0; i < icons->count; i++) {
		const struct stored_icon *icon = &icons->all[i];

		if (strcmp(icon->name, except) != 0)
			json_array_append_new(records, record_of(icon->name, icon->picture));
	}
	return json_pack("{so}", "icons", records);
}

void stored_icons_reopen(struct sign *sign, struct store *store)
{
	char name[LIMIT_NAME_LENGTH + 1];

	while (sign_icons(sign)->count > 0) {
		snprintf(name, sizeof(name), "%s", sign_icons(sign)->all[0].name);
		sign_set_icon(sign, name, NULL);
	}

	const json_t *document = store_get(store, DOCUMENT), *record;
	struct picture_set pictures = { 0 };
	struct problem problem;
	bool is_whole = store_read_pictures(store, document, &pictures, &problem);
	size_t index;

	json_array_foreach(json_object_get(document, "icons"), index, record) {
		struct picture *picture = picture_set_find(&pictures, text_of(record, "picture"));

		if (picture)
			sign_set_icon(sign, text_of(record, "name"), picture);
	}
	picture_set_clear(&pictures);
	if (!is_whole) {
		store_set_aside(store, DOCUMENT, &problem);
		store_put_later(store, DOCUMENT, make_document(sign_icons(sign), ""), 0);
	}
}

void stored_icons_open(struct sign *sign, struct store *store)
{
	store_hold(store, DOCUMENT, check_document);
	stored_icons_reopen(sign, store);
}

static void apply(void *context, bool committed)
{
	struct icon_change *icon = context;

	if (committed)
		sign_set_icon(icon->sign, icon->name, icon->picture);
	picture_unref(icon->picture);
	free(icon);
}

bool stored_icons_put(struct sign *sign, struct change *change, const char *name,
		      struct picture *picture, struct problem *problem)
{
	if (picture && !icons_have_room(sign_icons(sign), name, picture, problem))
		return false;

	json_t *document = make_document(sign_icons(sign), name);
	struct icon_change icon = { sign, .picture = picture ? picture_ref(picture) : NULL };

	if (picture) {
		json_array_append_new(json_object_get(document, "icons"), record_of(name, picture));
		picture_set_add(change_pictures(change), picture);
	}
	snprintf(icon.name, sizeof(icon.name), "%s", name);
	change_stage(change, DOCUMENT, document);
	change_add_effect(change, apply, memory_copy(&icon, sizeof(icon)));
	return true;
}
