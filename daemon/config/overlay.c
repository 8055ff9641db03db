#include "daemon/config/overlay.h"

#include <string.h>

const char *const overlay_keys[] = { "name", "timezone", "mqtt", "inputs", "canvas", "buses" };

bool overlay_has_key(const char *key)
{
	for (size_t i = 0; i < OVERLAY_KEY_COUNT; i++) {
		if (strcmp(overlay_keys[i], key) == 0)
			return true;
	}
	return false;
}

static json_t *records_of(const json_t *document)
{
	return json_object_get(document, "keys");
}

bool overlay_check_document(const json_t *document, struct problem *problem)
{
	const char *key;
	json_t *record;

	json_object_foreach(records_of(document), key, record) {
		if (!overlay_has_key(key))
			return problem_set(problem, PROBLEM_STORAGE,
					   "\"%.60s\" cannot be set over the network", key);
		if (!json_object_get(record, "value"))
			return problem_set(problem, PROBLEM_STORAGE, "\"%s\" has no \"value\"",
					   key);
	}
	return json_is_object(records_of(document)) ||
	       problem_set(problem, PROBLEM_STORAGE, "\"keys\" is not an object");
}

static bool stands(const json_t *record, const struct overlay_file *file, const char *key)
{
	return json_equal_as_text(json_object_get(record, "configured"),
				  json_object_get(file->source, key));
}

json_t *overlay_standing(const json_t *document, const struct overlay_file *file)
{
	json_t *values = json_object(), *record;
	const char *key;

	json_object_foreach(records_of(document), key, record) {
		if (stands(record, file, key))
			json_object_set_new(values, key,
					    json_deep_copy(json_object_get(record, "value")));
	}
	return values;
}

json_t *overlay_record(json_t *document, const struct overlay_file *file, const char *key,
		       const json_t *value)
{
	json_t *records = document ? json_copy(records_of(document)) : json_object();

	json_decref(document);
	if (value)
		json_object_set_new(records, key,
				    json_pack("{so so* so}", "value", json_deep_copy(value),
					      "configured",
					      json_deep_copy(json_object_get(file->source, key)),
					      "file", json_deep_copy(file->identity)));
	else
		json_object_del(records, key);
	if (json_object_size(records) > 0)
		return json_pack("{so}", "keys", records);
	json_decref(records);
	return NULL;
}

/* Trying the demo, or another file, with the same state folder is no edit, and loses nothing. */
json_t *overlay_prune(const json_t *document, const struct overlay_file *file)
{
	json_t *pruned = json_deep_copy(document), *record;
	const char *key;

	json_object_foreach(records_of(document), key, record) {
		if (!stands(record, file, key) &&
		    json_equal(json_object_get(record, "file"), file->identity))
			pruned = overlay_record(pruned, file, key, NULL);
	}
	return pruned;
}

json_t *overlay_apply(const json_t *source, const json_t *values)
{
	json_t *merged = json_deep_copy(source), *value;
	const char *key;

	json_object_foreach((json_t *)values, key, value) {
		if (json_is_null(value))
			json_object_del(merged, key);
		else
			json_object_set_new(merged, key, json_deep_copy(value));
	}
	return merged;
}
