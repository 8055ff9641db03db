/* Putting a scene's layers on the sign, and in the document "layers". */
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/show/scenes/internal.h"

/* A scene on its way to the sign. */
struct swap {
	struct stored_layers *stored;
	struct canvas *scene;
	json_t *replaced; /* the names of the layers that go, as keys */
	char name[LIMIT_NAME_LENGTH + 1];
	enum scene_memory memory;
};

bool layer_yields_to_scene(const struct layer *layer)
{
	return !layer->feed.stream && layer->properties.ttl == 0;
}

/* The scene's layers, then those that stay. So a layer with a ttl stays on top of its equals. */
static struct layer_list layers_after(const struct swap *swap)
{
	struct layer_list list = canvas_list_by_age(swap->scene);
	struct layer_list present = canvas_list_by_age(sign_canvas(swap->stored->sign));

	for (size_t i = 0; i < present.count; i++) {
		struct layer *layer = present.layers[i];
		bool goes = !layer->feed.stream && json_object_get(swap->replaced, layer->name);

		if (!goes && !canvas_find(swap->scene, layer->name))
			layer_list_append(&list, layer);
	}
	return list;
}

static bool check_room(const struct layer_list *list, struct problem *problem)
{
	if (list->count > LIMIT_LAYERS)
		return problem_set(
			problem, PROBLEM_CONFLICT,
			"with the streams and layers with a ttl that stay, the scene makes %zu "
			"layers; the limit is %d",
			list->count, LIMIT_LAYERS);
	return layer_list_animation_bytes(list) <= LIMIT_ANIMATION_BYTES ||
	       problem_set(problem, PROBLEM_CONFLICT,
			   "with the streams and layers with a ttl that stay, the scene passes the "
			   "limit of %d MiB of animations",
			   LIMIT_ANIMATION_BYTES >> 20);
}

static void apply_swap(void *context, bool committed)
{
	struct swap *swap = context;

	if (committed) {
		/* Streams may have come while the disk was busy. They give way if need be. */
		struct layer_list list = layers_after(swap);

		layer_list_trim(&list);
		sign_merge_layers(swap->stored->sign, swap->scene, &list);
		sign_fade(swap->stored->sign, FADE_SCENE);
		stored_layers_set_current(swap->stored, swap->name, swap->memory);
	} else {
		canvas_free(swap->scene);
	}
	json_decref(swap->replaced);
	free(swap);
}

/* A stream keeps its layer, even if the scene has one of the same name. */
static void leave_streams_alone(struct swap *swap)
{
	for (size_t i = swap->scene->layer_count; i-- > 0;) {
		struct layer *layer = swap->scene->layers[i];
		const struct layer *present =
			canvas_find(sign_canvas(swap->stored->sign), layer->name);

		if (present && present->feed.stream)
			canvas_remove(swap->scene, layer);
	}
}

void layer_withhold_persistence(struct layer *layer)
{
	if (layer_persists(layer))
		layer->storage = LAYER_STORED_ON_STOP;
	layer->properties.persist = false;
}

static void stage_records(const struct swap *swap, struct change *change,
			  const struct layer_list *list)
{
	struct stored_layers *stored = swap->stored;
	json_t *records = json_array();

	for (size_t i = 0; i < list->count; i++) {
		struct layer *layer = list->layers[i];
		bool is_new = i < swap->scene->layer_count;

		if (is_new && swap->memory == SCENE_PASSING)
			layer_withhold_persistence(layer);
		if (is_new ? layer_persists(layer) : layer->storage == LAYER_STORED) {
			json_array_append_new(
				records,
				stored_layers_record_of(stored, layer, change_pictures(change)));
			layer->storage = LAYER_STORED;
		}
	}

	/* A turn of the playlist touches the disk only if it takes something stored away. */
	if (swap->memory == SCENE_REMEMBERED)
		stored_layers_stage(stored, change, records, swap->name);
	else if (json_array_size(records) < json_array_size(stored_layers_records(stored)) ||
		 stored_layers_remembered_scene(stored))
		stored_layers_stage(stored, change, records, NULL);
	else
		json_decref(records);
}

/* Takes over what @wanted holds. */
static bool stage_swap(const struct swap *wanted, const char *name, struct change *change,
		       struct problem *problem)
{
	struct swap *swap = memory_copy(wanted, sizeof(*wanted));

	snprintf(swap->name, sizeof(swap->name), "%s", name);
	leave_streams_alone(swap);

	struct layer_list list = layers_after(swap);

	if (!check_room(&list, problem)) {
		apply_swap(swap, false);
		return false;
	}
	stage_records(swap, change, &list);
	change_add_effect(change, apply_swap, swap);
	return true;
}

bool stored_layers_show_scene(struct stored_layers *stored, struct change *change,
			      struct canvas *scene, const char *name, enum scene_memory memory,
			      struct problem *problem)
{
	const struct canvas *canvas = sign_canvas(stored->sign);
	struct swap swap = { stored, scene, json_object(), .memory = memory };

	for (size_t i = 0; i < canvas->layer_count; i++) {
		if (layer_yields_to_scene(canvas->layers[i]))
			json_object_set_new(swap.replaced, canvas->layers[i]->name, json_true());
	}
	return stage_swap(&swap, name, change, problem);
}

bool stored_layers_renew_scene(struct stored_layers *stored, struct change *change,
			       struct canvas *scene, const json_t *old_names,
			       struct problem *problem)
{
	struct swap swap = { stored, scene, json_object(), .memory = stored->memory };
	const json_t *name;
	size_t index;

	json_array_foreach(old_names, index, name)
		json_object_set_new(swap.replaced, json_string_value(name), json_true());
	return stage_swap(&swap, stored->current_scene, change, problem);
}

static void apply_remembering(void *context, bool committed)
{
	struct stored_layers *stored = context;
	const struct canvas *canvas = sign_canvas(stored->sign);

	if (!committed)
		return;
	for (size_t i = 0; i < canvas->layer_count; i++) {
		if (canvas->layers[i]->storage == LAYER_STORED_ON_STOP) {
			canvas->layers[i]->storage = LAYER_STORED;
			canvas->layers[i]->properties.persist = true;
		}
	}
	stored->memory = SCENE_REMEMBERED;
	sign_keep_lent_brightness(stored->sign);
	sign_notify(stored->sign, SIGN_LAYERS, 0);
}

void stored_layers_remember_scene(struct stored_layers *stored, struct change *change)
{
	if (stored->memory != SCENE_PASSING)
		return;

	struct layer_list list = canvas_list_by_age(sign_canvas(stored->sign));
	json_t *records = json_array();

	for (size_t i = 0; i < list.count; i++) {
		if (list.layers[i]->storage != LAYER_NOT_STORED)
			json_array_append_new(records,
					      stored_layers_record_of(stored, list.layers[i],
								      change_pictures(change)));
	}
	stored_layers_stage(stored, change, records, stored_layers_current_scene(stored));
	change_add_effect(change, apply_remembering, stored);
}
