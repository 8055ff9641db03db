/* The document "layers", and changes to single layers. */
#include "daemon/show/scenes/stored_layers.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/show/scenes/internal.h"

/* A layer on its way to the sign, or the name of one that is to go. */
struct layer_edit {
	struct sign *sign;
	struct layer *layer;
	char name[LIMIT_NAME_LENGTH + 1];
};

const json_t *stored_layers_records(const struct stored_layers *stored)
{
	return json_object_get(store_get(stored->store, LAYERS_DOCUMENT), "layers");
}

/* The later edit wins: a scene stands in for the configuration's layers until those change. */
const char *stored_layers_remembered_scene(const struct stored_layers *stored)
{
	const json_t *document = store_get(stored->store, LAYERS_DOCUMENT);
	const char *scene = json_string_value(json_object_get(document, "scene"));

	if (scene && json_equal_as_text(json_object_get(document, "configured"),
					sign_config(stored->sign)->layers))
		return scene;
	return NULL;
}

json_t *stored_layers_record_of(const struct stored_layers *stored, const struct layer *layer,
				struct picture_set *pictures)
{
	json_t *record = layer_records_find(stored_layers_records(stored), layer->name);
	struct moment now = moment_now();

	if (record && layer->storage == LAYER_STORED)
		return json_incref(record);
	return layer_record_make(layer, sign_canvas(stored->sign), &now, pictures);
}

json_t *stored_layers_make_document(const struct stored_layers *stored, json_t *records,
				    const char *scene)
{
	if (!scene && json_array_size(records) == 0 && !store_get(stored->store, LAYERS_DOCUMENT)) {
		json_decref(records);
		return NULL;
	}
	if (!scene)
		return json_pack("{so}", "layers", records);
	return json_pack("{so ss so?}", "layers", records, "scene", scene, "configured",
			 json_deep_copy(sign_config(stored->sign)->layers));
}

void stored_layers_stage(struct stored_layers *stored, struct change *change, json_t *records,
			 const char *scene)
{
	json_t *document = stored_layers_make_document(stored, records, scene);

	if (document)
		change_stage(change, LAYERS_DOCUMENT, document);
}

enum scene_memory stored_layers_scene_memory(const struct stored_layers *stored)
{
	return stored->memory;
}

const char *stored_layers_current_scene(const struct stored_layers *stored)
{
	return *stored->current_scene ? stored->current_scene : NULL;
}

void stored_layers_set_current(struct stored_layers *stored, const char *name,
			       enum scene_memory memory)
{
	bool is_news = *name || *stored->current_scene;

	snprintf(stored->current_scene, sizeof(stored->current_scene), "%s", name);
	stored->memory = memory;
	if (is_news)
		sign_notify(stored->sign, SIGN_SCENES, 0);
}

/* The layers once @layer has taken the place, and the age, of the one called @name. */
static struct layer_list layers_with(const struct sign *sign, const char *name, struct layer *layer)
{
	struct layer_list list = canvas_list_by_age(sign_canvas(sign));
	size_t index = layer_list_index(&list, name);

	if (index < list.count && layer)
		list.layers[index] = layer;
	else if (index < list.count)
		layer_list_remove(&list, index);
	else if (layer)
		layer_list_append(&list, layer);
	return list;
}

/* @layer is NULL for a removal. */
static void stage_records(struct stored_layers *stored, struct change *change, const char *name,
			  struct layer *layer)
{
	bool adds_record = layer && layer_persists(layer);

	if (!adds_record && !layer_records_find(stored_layers_records(stored), name))
		return;

	struct layer_list list = layers_with(stored->sign, name, layer);
	json_t *records = json_array();

	for (size_t i = 0; i < list.count; i++) {
		if (list.layers[i] == layer ? adds_record : list.layers[i]->storage == LAYER_STORED)
			json_array_append_new(records,
					      stored_layers_record_of(stored, list.layers[i],
								      change_pictures(change)));
	}
	stored_layers_stage(stored, change, records, stored_layers_remembered_scene(stored));
}

/* A stream may have taken the last place while the disk was busy. Then the stream gives way. */
static void put_layer(struct sign *sign, struct layer *layer)
{
	struct problem problem;

	if (canvas_has_room(sign_canvas(sign), layer, &problem)) {
		sign_put_layer(sign, layer);
		return;
	}

	struct layer_list list = layers_with(sign, layer->name, layer);
	struct canvas *incoming = canvas_new_like(sign_canvas(sign));
	enum layer_storage storage = layer->storage;

	/* Trimming spares stored layers, and this one has been promised its place too. */
	layer->storage = LAYER_STORED;
	layer_list_trim(&list);
	layer->storage = storage;
	canvas_put(incoming, layer);
	sign_merge_layers(sign, incoming, &list);
	sign_touch_layer(sign, layer);
}

static void apply_edit(void *context, bool committed)
{
	struct layer_edit *edit = context;
	struct layer *present = canvas_find(sign_canvas(edit->sign), edit->name);

	if (!committed) {
		layer_free(edit->layer);
	} else if (edit->layer) {
		put_layer(edit->sign, edit->layer);
	} else if (present) {
		sign_remove_layer(edit->sign, present);
	}
	free(edit);
}

static void stage_edit(struct stored_layers *stored, struct change *change, const char *name,
		       struct layer *layer)
{
	struct layer_edit *edit = memory_new(1, sizeof(*edit));

	stage_records(stored, change, name, layer);
	if (layer && layer_persists(layer))
		layer->storage = LAYER_STORED;
	edit->sign = stored->sign;
	edit->layer = layer;
	snprintf(edit->name, sizeof(edit->name), "%s", name);
	change_add_effect(change, apply_edit, edit);
}

bool stored_layers_put(struct stored_layers *stored, struct change *change, struct layer *layer,
		       struct problem *problem)
{
	bool valid = !layer->feed.stream || !layer_persists(layer) ||
		     problem_set(problem, PROBLEM_CONFLICT,
				 "layer \"%s\" belongs to a stream, and streams do not persist",
				 layer->name);

	if (!valid || !canvas_has_room(sign_canvas(stored->sign), layer, problem)) {
		layer_free(layer);
		return false;
	}
	stage_edit(stored, change, layer->name, layer);
	return true;
}

void stored_layers_remove(struct stored_layers *stored, struct change *change, const char *name)
{
	stage_edit(stored, change, name, NULL);
}

static void apply_clear(void *context, bool committed)
{
	struct stored_layers *stored = context;

	if (!committed)
		return;
	sign_merge_layers(stored->sign, canvas_new_like(sign_canvas(stored->sign)),
			  &(struct layer_list){ 0 });
	sign_fade(stored->sign, FADE_SCENE);
	stored_layers_set_current(stored, "", SCENE_REMEMBERED);
}

void stored_layers_clear(struct stored_layers *stored, struct change *change)
{
	stored_layers_stage(stored, change, json_array(), NULL);
	change_add_effect(change, apply_clear, stored);
}
