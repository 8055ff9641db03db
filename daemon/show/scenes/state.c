#include "daemon/show/scenes/state.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/show/scenes/internal.h"

/* The later edit wins: a scene stands in for the configuration's layers until those change. */
static const char *base_scene_of(const struct state *state, const json_t *document)
{
	const char *scene = json_string_value(json_object_get(document, "scene"));
	const json_t *now = sign_config(state->sign)->layers;

	if (scene && state_has_scene(state, scene) &&
	    json_equal(json_object_get(document, "configured"), now ? now : json_null()))
		return scene;
	return NULL;
}

static void restore_layers(struct state *state, const json_t *document)
{
	struct canvas *stored = canvas_new_like(sign_canvas(state->sign));
	const json_t *records = json_object_get(document, "layers"), *record;
	const char *base_scene = base_scene_of(state, document);
	struct picture_set pictures = { 0 };
	struct problem problem;
	size_t index;

	if (base_scene)
		scenes_restore(state, base_scene);
	json_array_foreach(records, index, record) {
		const char *name = json_string_value(json_object_get(record, "name"));

		if (name)
			json_object_set_new(state->stored_names, name, json_true());
	}

	/* A picture that cannot be read shows as a layer that cannot be restored. */
	store_read_pictures(state->store, document, &pictures, &problem);
	bool complete = layer_records_restore(records, &pictures, stored, moment_now(), &problem);
	picture_set_clear(&pictures);
	sign_merge_layers(state->sign, stored, NULL);
	if (!complete) {
		store_set_aside(state->store, "layers", &problem);
		change_store_present(state);
	}
}

struct state *state_open(struct sign *sign, struct store *store)
{
	struct state *state = memory_new(1, sizeof(*state));
	json_t *document = store_read(store, "layers");

	state->sign = sign;
	state->store = store;
	state->stored_names = json_object();
	scenes_read_index(state);
	store_tidy(store, SCENE_FOLDER);
	if (document)
		restore_layers(state, document);
	json_decref(document);
	return state;
}

void state_free(struct state *state)
{
	if (!state)
		return;
	json_decref(state->scenes);
	json_decref(state->stored_names);
	free(state);
}

struct sign *state_sign(const struct state *state)
{
	return state->sign;
}

struct store *state_store(const struct state *state)
{
	return state->store;
}

bool state_is_busy(const struct state *state)
{
	return state->writes_under_way > 0;
}

void state_forget_base_scene(struct state *state)
{
	*state->base_scene = '\0';
}

/* Puts @layer in the place of the one called @name, or else last; NULL takes that one out. */
static struct layer_list persistent_layers_with(const struct state *state, const char *name,
						const struct layer *layer)
{
	const struct canvas *canvas = sign_canvas(state->sign);
	struct layer *by_age[LIMIT_LAYERS];
	struct layer_list list = { 0 };

	canvas_list_by_age(canvas, by_age);
	for (size_t i = 0; i < canvas->layer_count; i++) {
		const struct layer *next = strcmp(by_age[i]->name, name) == 0 ? layer : by_age[i];

		if (next && layer_persists(next))
			list.layers[list.count++] = next;
	}
	if (layer && layer_persists(layer) && !canvas_find(canvas, name))
		list.layers[list.count++] = layer;
	return list;
}

static bool finish_put(struct change *change, bool written, struct problem *problem)
{
	struct sign *sign = change->state->sign;

	/* A stream may have taken the last place while the disk was busy. */
	if (!written || !canvas_has_room(sign_canvas(sign), change->layer, problem)) {
		layer_free(change->layer);
		return false;
	}
	sign_put_layer(sign, change->layer);
	return true;
}

void state_put_layer(struct state *state, struct layer *layer, store_done_fn *done, void *context)
{
	struct change *change = change_new(state, done, context);
	struct problem problem;

	change->finish = finish_put;
	change->layer = layer;
	if (layer->feed.stream && layer_persists(layer)) {
		problem_describe(&problem, PROBLEM_CONFLICT,
				 "layer \"%s\" belongs to a stream, and streams do not persist",
				 layer->name);
		change_refuse(change, &problem);
	} else if (!canvas_has_room(sign_canvas(state->sign), layer, &problem)) {
		change_refuse(change, &problem);
	} else if (layer_persists(layer) ||
		   (!layer->feed.stream && json_object_get(state->stored_names, layer->name))) {
		struct layer_list future = persistent_layers_with(state, layer->name, layer);

		change_store(change, &future);
	} else {
		change_apply(change);
	}
}

static bool finish_remove(struct change *change, bool written, struct problem *problem)
{
	struct layer *layer = canvas_find(sign_canvas(change->state->sign), change->name);

	if (written && layer)
		sign_remove_layer(change->state->sign, layer);
	return true;
}

void state_remove_layer(struct state *state, const char *name, store_done_fn *done, void *context)
{
	struct change *change = change_new(state, done, context);
	struct layer_list future = persistent_layers_with(state, name, NULL);

	change->finish = finish_remove;
	snprintf(change->name, sizeof(change->name), "%s", name);
	if (json_object_get(state->stored_names, name))
		change_store(change, &future);
	else
		change_apply(change);
}

static bool is_any(const struct layer *layer)
{
	return true;
}

static bool finish_clear(struct change *change, bool written, struct problem *problem)
{
	struct state *state = change->state;

	if (!written)
		return false;
	sign_merge_layers(state->sign, canvas_new_like(sign_canvas(state->sign)), is_any);
	if (*state->current_scene) {
		*state->current_scene = '\0';
		sign_notify(state->sign, SIGN_SCENES, 0);
	}
	return true;
}

void state_clear_layers(struct state *state, store_done_fn *done, void *context)
{
	struct change *change = change_new(state, done, context);

	change->finish = finish_clear;
	change->sets_base = true;
	if (json_object_size(state->stored_names) > 0 || *state->base_scene)
		change_store(change, &(struct layer_list){ 0 });
	else
		change_apply(change);
}
