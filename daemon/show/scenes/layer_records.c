#include "daemon/show/scenes/layer_records.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/content/pixels.h"
#include "daemon/show/canvas/move.h"
#include "daemon/show/canvas/recipe.h"

void layer_list_add(struct layer_list *list, const struct canvas *canvas,
		    bool (*wanted)(const struct layer *layer))
{
	struct layer *by_age[LIMIT_LAYERS];

	canvas_list_by_age(canvas, by_age);
	for (size_t i = 0; i < canvas->layer_count; i++) {
		if (wanted(by_age[i]))
			list->layers[list->count++] = by_age[i];
	}
}

static json_t *make_record(const struct layer *layer, const struct canvas *canvas,
			   const struct moment *now, struct picture_set *pictures)
{
	json_t *record =
		json_pack("{ss ss}", "name", layer->name, "type", layer->content->type->name);
	struct picture *picture = pixels_picture(layer->content);

	json_object_update_new(record, canvas_portable_recipe(canvas, layer));
	if (picture) {
		json_object_set_new(record, "picture", json_string(picture->id));
		picture_set_add(pictures, picture);
	}
	if (now && layer->expires_ms != MOMENT_NEVER)
		json_object_set_new(
			record, "expires",
			json_integer(now->unix_ms + (int64_t)(layer->expires_ms - now->ms)));
	return record;
}

json_t *layer_records_make(const struct layer_list *list, const struct canvas *canvas,
			   const struct moment *now, struct picture_set *pictures)
{
	json_t *records = json_array();

	for (size_t i = 0; i < list->count; i++)
		json_array_append_new(records, make_record(list->layers[i], canvas, now, pictures));
	return records;
}

static bool find_picture(struct recipe *recipe, const json_t *record,
			 const struct picture_set *pictures, struct problem *problem)
{
	const char *type = json_string_value(json_object_get(record, "type"));
	const json_t *id = json_object_get(record, "picture");

	if (!id)
		return true;
	recipe->picture = picture_set_find(pictures, json_string_value(id));
	recipe->picture_type =
		type && strcmp(type, image_content.name) == 0 ? &image_content : &pixels_content;
	return recipe->picture ||
	       problem_set(problem, PROBLEM_STORAGE,
			   "the picture of layer \"%s\" is missing or damaged", recipe->name);
}

static bool restore_record(const json_t *record, const struct picture_set *pictures,
			   struct canvas *canvas, struct moment now, struct problem *problem)
{
	const char *name = json_string_value(json_object_get(record, "name"));
	const json_t *expires = json_object_get(record, "expires");

	if (!name)
		return problem_set(problem, PROBLEM_STORAGE, "a layer has no name");
	if (expires && json_integer_value(expires) <= now.unix_ms)
		return true;

	json_t *keys = json_deep_copy(record);
	struct recipe recipe = { .name = name, .path = name, .object = keys };
	struct layer *layer = NULL;

	json_object_del(keys, "picture");
	json_object_del(keys, "expires");
	if (find_picture(&recipe, record, pictures, problem))
		layer = recipe_put(&recipe, canvas, now, problem);
	json_decref(keys);

	/* A Pi's clock may be behind after a boot, which must not lengthen the ttl. */
	if (layer && expires)
		layer->expires_ms =
			MIN(layer->expires_ms,
			    now.ms + (uint64_t)(json_integer_value(expires) - now.unix_ms));
	return layer;
}

bool layer_records_restore(const json_t *records, const struct picture_set *pictures,
			   struct canvas *canvas, struct moment now, struct problem *problem)
{
	bool complete = json_is_array(records) ||
			problem_set(problem, PROBLEM_STORAGE, "\"layers\" is not a list");
	const json_t *record;
	size_t index;

	json_array_foreach(records, index, record)
		complete &= restore_record(record, pictures, canvas, now, problem);
	return complete;
}
