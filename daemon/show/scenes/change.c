#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/show/scenes/internal.h"

struct change *change_new(struct state *state, store_done_fn *done, void *context)
{
	struct change *change = memory_new(1, sizeof(*change));

	change->state = state;
	change->done = done;
	change->context = context;
	change->picks = state->picks;
	return change;
}

static void conclude(struct change *change, const struct problem *refusal)
{
	struct problem problem;
	bool made = change->finish(change, !refusal, &problem);

	if (change->done)
		change->done(change->context, refusal || made ? refusal : &problem);
	json_decref(change->stored_names);
	free(change);
}

void change_apply(struct change *change)
{
	conclude(change, NULL);
}

void change_refuse(struct change *change, const struct problem *problem)
{
	conclude(change, problem);
}

static void on_stored(void *context, const struct problem *problem)
{
	struct change *change = context;
	struct state *state = change->state;

	if (!problem) {
		json_decref(state->stored_names);
		state->stored_names = json_incref(change->stored_names);
	}
	if (!problem && change->sets_base)
		memcpy(state->base_scene, change->base_scene, sizeof(state->base_scene));

	/* The schedule does not wait its turn, and each of two writes lacks the other's change. */
	bool mends = --state->writes_under_way == 0 && state->writes_overlapped;
	conclude(change, problem);
	if (mends && state->writes_under_way == 0) {
		state->writes_overlapped = false;
		change_store_present(state);
	}
}

void change_store(struct change *change, const struct layer_list *persistent)
{
	struct state *state = change->state;
	struct picture_set pictures = { 0 };
	struct moment now = moment_now();
	json_t *document = json_pack(
		"{so}", "layers",
		layer_records_make(persistent, sign_canvas(state->sign), &now, &pictures));

	const char *base_scene = change->sets_base ? change->base_scene : state->base_scene;
	if (*base_scene)
		json_object_update_new(document,
				       json_pack("{ss so?}", "scene", base_scene, "configured",
						 json_deep_copy(sign_config(state->sign)->layers)));
	change->stored_names = json_object();
	for (size_t i = 0; i < persistent->count; i++)
		json_object_set_new(change->stored_names, persistent->layers[i]->name, json_true());
	state->writes_overlapped |= state->writes_under_way++ > 0;
	store_write_with_pictures(state->store, "layers", document, &pictures, on_stored, change);
}

static bool finish_nothing(struct change *change, bool written, struct problem *problem)
{
	return true;
}

void change_store_present(struct state *state)
{
	struct change *change = change_new(state, NULL, NULL);
	struct layer_list persistent = { 0 };

	layer_list_add(&persistent, sign_canvas(state->sign), layer_persists);
	change->finish = finish_nothing;
	change_store(change, &persistent);
}
