#include "daemon/show/scenes/scene_document.h"

#include <limits.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/text/characters.h"
#include "daemon/show/canvas/stack.h"
#include "daemon/show/scenes/layer_records.h"

static const char *const detail_keys[] = { "title", "brightness" };

static void read_title(json_t *details, struct fields *fields)
{
	const char *title = "";

	if (!fields_null(fields, "title") && !fields_wording(fields, "title", &title))
		return;
	if (characters_count(title) > LIMIT_TITLE_CHARACTERS)
		fields_fail(fields, "title", "has %zu characters, and the limit is %d",
			    characters_count(title), LIMIT_TITLE_CHARACTERS);
	else if (!string_is_printable(title))
		fields_fail(fields, "title", "must be one line, with no control characters");
	else if (*title)
		json_object_set_new(details, "title", json_string(title));
	else
		json_object_del(details, "title");
}

void scene_details_read(json_t *details, struct fields *fields)
{
	double brightness;

	read_title(details, fields);
	if (fields_unset(fields, "brightness"))
		json_object_del(details, "brightness");
	else if (fields_number(fields, "brightness", UNIT_PERCENT, 0, 100, &brightness))
		json_object_set_new(details, "brightness", json_tidy_number(brightness));
}

json_t *scene_details_of(const json_t *source)
{
	json_t *details = json_object();

	for (size_t i = 0; i < ARRAY_LENGTH(detail_keys); i++) {
		const json_t *value = json_object_get(source, detail_keys[i]);

		if (value && !json_is_null(value))
			json_object_set_new(details, detail_keys[i], json_deep_copy(value));
	}
	return details;
}

/*
 * A message is an ordinary layer in the scene. So what it hides is left out, and where it lies over
 * a higher z, its own is raised.
 */
json_t *scene_records_make(const struct canvas *canvas, struct picture_set *pictures)
{
	bool has_message = canvas_top_message(canvas);
	struct layer_list list = has_message ? stack_list(canvas) : canvas_list_by_age(canvas);
	json_t *records = json_array();
	int z = INT_MIN;

	for (size_t i = 0; i < list.count; i++) {
		const struct layer *layer = list.layers[i];

		if (layer->feed.stream || stack_suppressor(canvas, layer))
			continue;

		json_t *record = layer_record_make(layer, canvas, NULL, pictures);

		z = MAX(z, layer->properties.z);
		if (has_message)
			json_object_set_new(record, "z", json_integer(z));
		if (layer->persists_unasked)
			json_object_set_new(record, "persist", json_false());
		json_array_append_new(records, record);
	}
	return records;
}

json_t *scene_document_make(json_t *records, const json_t *details)
{
	json_t *document = scene_details_of(details);

	json_object_set_new(document, "saved", json_integer(moment_now().unix_ms));
	json_object_set_new(document, "layers", records);
	return document;
}

bool scene_document_check(const json_t *document, struct problem *problem)
{
	const json_t *records = json_object_get(document, "layers"), *record;
	bool are_named = json_is_array(records);
	json_t *details = json_object();
	struct fields fields;
	size_t index;

	fields_begin(&fields, document, "", problem);
	scene_details_read(details, &fields);
	json_decref(details);
	json_array_foreach(records, index, record)
		are_named &= layer_record_name(record) != NULL;
	if (!are_named)
		return problem_set(problem, PROBLEM_STORAGE,
				   "\"layers\" is not a list of named layers");
	return !fields.failed;
}

json_t *scene_document_summarise(const char *name, const json_t *document)
{
	const json_t *record;
	json_t *names = json_array();
	size_t index;

	json_array_foreach(json_object_get(document, "layers"), index, record)
		json_array_append(names, json_object_get(record, "name"));

	json_t *summary = json_pack("{ss so sI}", "name", name, "layer_names", names, "saved",
				    json_integer_value(json_object_get(document, "saved")));

	json_object_update_new(summary, scene_details_of(document));
	return summary;
}
