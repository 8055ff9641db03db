#include "daemon/show/scenes/layer_records.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/content/pixels.h"
#include "daemon/show/canvas/move.h"

json_t *layer_record_make(const struct layer *layer, const struct canvas *canvas,
			  const struct moment *now, struct picture_set *pictures)
{
	json_t *record =
		json_pack("{ss ss}", "name", layer->name, "type", layer->content->type->name);
	struct picture *picture = pixels_picture(layer->content);

	json_object_update_new(record, canvas_portable_recipe(canvas, layer));
	if (layer->storage == LAYER_STORED_ON_STOP)
		json_object_set_new(record, "persist", json_true());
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

const char *layer_record_name(const json_t *record)
{
	return json_string_value(json_object_get(record, "name"));
}

bool layer_record_matches(const json_t *record, const struct layer *layer)
{
	json_t *recipe = layer_recipe(layer), *value;
	bool matches = true;
	const char *key;

	json_object_foreach(recipe, key, value) {
		const json_t *recorded = json_object_get(record, key);

		matches &= !recorded || json_equal_as_text(recorded, value);
	}
	json_decref(recipe);
	return matches;
}

bool layer_records_check_document(const json_t *document, struct problem *problem)
{
	return json_is_array(json_object_get(document, "layers")) ||
	       problem_set(problem, PROBLEM_STORAGE, "\"layers\" is not a list");
}

json_t *layer_records_find(const json_t *records, const char *name)
{
	json_t *record;
	size_t index;

	json_array_foreach(records, index, record) {
		if (layer_record_name(record) && strcmp(layer_record_name(record), name) == 0)
			return record;
	}
	return NULL;
}

bool layer_record_build(const json_t *record, const struct picture_set *pictures,
			const struct canvas *canvas, bool adapt, struct layer **layer,
			struct problem *problem)
{
	const char *name = layer_record_name(record);
	const json_t *expires = json_object_get(record, "expires");
	struct moment now = moment_now();

	*layer = NULL;
	if (!name)
		return problem_set(problem, PROBLEM_STORAGE, "a layer has no name");
	if (expires && json_integer_value(expires) <= now.unix_ms)
		return true;

	json_t *keys = json_deep_copy(record);
	struct recipe recipe = { .name = name,
				 .path = name,
				 .object = keys,
				 .was_accepted = true,
				 .pictures = pictures };

	json_object_del(keys, "expires");
	*layer = adapt ? canvas_build_adapted(canvas, &recipe, now, problem)
		       : recipe_build(&recipe, canvas, now, problem);
	json_decref(keys);

	/* A Pi's clock may be behind after a boot, which must not lengthen the ttl. */
	if (*layer && expires)
		(*layer)->expires_ms =
			MIN((*layer)->expires_ms,
			    now.ms + (uint64_t)(json_integer_value(expires) - now.unix_ms));
	return *layer;
}

bool layer_records_restore(const json_t *records, const struct picture_set *pictures,
			   struct canvas *canvas, bool adapt, struct problem *problem)
{
	bool complete = json_is_array(records) ||
			problem_set(problem, PROBLEM_STORAGE, "\"layers\" is not a list");
	const json_t *record;
	struct layer *layer;
	size_t index;

	json_array_foreach(records, index, record) {
		complete &= layer_record_build(record, pictures, canvas, adapt, &layer, problem) &&
			    (!layer || canvas_try_put(canvas, layer, problem));
	}
	return complete;
}
