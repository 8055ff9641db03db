/* Putting a scene on the sign. */
#include "daemon/base/log.h"
#include "daemon/show/scenes/internal.h"

static bool yields_to_scene(const struct layer *layer)
{
	return !layer->feed.stream && layer->properties.ttl == 0;
}

static void put_scene(struct state *state, const char *name, struct canvas *scene)
{
	snprintf(state->current_scene, sizeof(state->current_scene), "%s", name);
	sign_merge_layers(state->sign, scene, yields_to_scene);
	sign_notify(state->sign, SIGN_SCENES, 0);
}

void scenes_restore(struct state *state, const char *name)
{
	struct problem problem;
	struct canvas *scene = scenes_read(state, name, &problem);

	if (!scene) {
		log_warning("scene %s cannot be shown again: %s", name, problem.detail);
		return;
	}
	/* The others have their own records, unless they were deleted, and a ttl has had its time.
	 */
	for (size_t i = scene->layer_count; i-- > 0;) {
		if (scene->layers[i]->properties.persist || !yields_to_scene(scene->layers[i]))
			canvas_remove(scene, scene->layers[i]);
	}
	snprintf(state->base_scene, sizeof(state->base_scene), "%s", name);
	put_scene(state, name, scene);
}

static bool finish_show(struct change *change, bool written, struct problem *problem)
{
	struct state *state = change->state;
	bool overtaken = !change->remembers && change->picks != state->picks;

	if (written && !overtaken)
		put_scene(state, change->name, change->scene);
	else
		canvas_free(change->scene);
	state->picks += written && change->remembers;
	return written;
}

static bool stays_and_persists(const struct layer *layer)
{
	return layer->properties.persist && !yields_to_scene(layer);
}

static bool check_room(const struct change *change, struct problem *problem)
{
	const struct canvas *canvas = sign_canvas(change->state->sign);
	size_t count = change->scene->layer_count;

	for (size_t i = 0; i < canvas->layer_count; i++)
		count += !yields_to_scene(canvas->layers[i]) &&
			 !canvas_find(change->scene, canvas->layers[i]->name);
	return count <= LIMIT_LAYERS ||
	       problem_set(problem, PROBLEM_CONFLICT,
			   "with the streams and notifications that stay, the scene makes %zu "
			   "layers; the limit is %d",
			   count, LIMIT_LAYERS);
}

static void on_loaded_to_show(void *context, struct canvas *scene, const struct problem *unread)
{
	struct change *change = context;
	struct layer_list future = { 0 };
	struct problem problem;

	change->scene = scene;
	if (unread || !check_room(change, &problem)) {
		change_refuse(change, unread ? unread : &problem);
	} else if (change->remembers) {
		layer_list_add(&future, sign_canvas(change->state->sign), stays_and_persists);
		layer_list_add(&future, scene, layer_persists);
		change_store(change, &future);
	} else {
		change_apply(change);
	}
}

void state_show_scene(struct state *state, const char *name, enum scene_memory memory,
		      store_done_fn *done, void *context)
{
	struct change *change = change_new(state, done, context);

	change->finish = finish_show;
	change->remembers = change->sets_base = memory == SCENE_REMEMBER;
	snprintf(change->name, sizeof(change->name), "%s", name);
	snprintf(change->base_scene, sizeof(change->base_scene), "%s", name);
	state_load_scene(state, name, on_loaded_to_show, change);
}
