/* /scenes */
#include "daemon/base/strings.h"
#include "daemon/content/image/png_writer.h"
#include "daemon/net/api/describe.h"
#include "daemon/net/api/routes.h"
#include "daemon/show/automation/automation.h"
#include "daemon/show/canvas/recipe.h"

enum {
	/* By then a scrolling text has come in, and an effect has got going. */
	THUMBNAIL_AGE_MS = 1500,
	THUMBNAIL_STEP_MS = 100,
};

static bool find_scene(struct api_call *call)
{
	return state_has_scene(call->api->state, call->name) ||
	       call_fail_not_found(call, "scene", state_scene_names(call->api->state));
}

bool scenes_get(struct api_call *call)
{
	return call_answer(call, describe_scenes(call->api->state));
}

static void on_loaded_to_describe(void *context, struct canvas *scene,
				  const struct problem *problem)
{
	struct api_call *call = context;

	if (scene) {
		json_t *description = json_pack("{ss}", "name", call->name);

		json_object_set_new(description, "layers", describe_layers(scene));
		call_answer(call, description);
	}
	canvas_free(scene);
	call_conclude(call, problem);
}

static void on_loaded_to_draw(void *context, struct canvas *scene, const struct problem *problem)
{
	struct api_call *call = context;

	if (scene) {
		struct moment now = moment_now();
		uint64_t end_ms = now.ms + THUMBNAIL_AGE_MS;
		size_t length;

		while (canvas_render(scene, now) != MOMENT_NEVER && now.ms < end_ms)
			now.ms += THUMBNAIL_STEP_MS;

		uint8_t *png = png_from_rgb(scene->rgb, scene->width, scene->height, 1, &length);
		call_answer_bytes(call, "image/png", png, length);
	}
	canvas_free(scene);
	call_conclude(call, problem);
}

static bool load_scene(struct api_call *call, scene_loaded_fn *then)
{
	if (!find_scene(call) || !call_defer_counted(call))
		return false;
	state_load_scene(call->api->state, call->name, then, call);
	return true;
}

bool scene_get(struct api_call *call)
{
	return load_scene(call, on_loaded_to_describe);
}

bool scene_thumbnail_get(struct api_call *call)
{
	return load_scene(call, on_loaded_to_draw);
}

static void on_done(void *context, const struct problem *problem)
{
	struct api_call *call = context;

	if (!problem)
		call_answer(call, state_describe_scene(call->api->state, call->name));
	call_conclude(call, problem);
}

bool scene_put(struct api_call *call)
{
	struct fields fields;

	if (!string_check_name(call->name, "scene", &call->problem) ||
	    !call_begin_fields(call, &fields))
		return false;

	const json_t *layers = fields_value(&fields, "layers");
	if (fields_has(&fields, "name"))
		fields_value(&fields, "name");
	if (layers && !json_is_object(layers) && !json_is_array(layers))
		fields_reject(&fields, "layers",
			      "an object of layers by name, or a list of layers");
	if (!fields_end(&fields))
		return false;

	const struct canvas *present = sign_canvas(call->sign);
	struct canvas *given = canvas_new_like(present);
	bool valid = recipe_put_all(layers, given, moment_now(), &call->problem);

	if (valid && call_defer(call))
		state_save_scene(call->api->state, call->name, layers ? given : present, on_done,
				 call);
	canvas_free(given);
	return valid;
}

bool scene_delete(struct api_call *call)
{
	if (!find_scene(call) ||
	    !automation_can_spare(call->api->automation, call->name, &call->problem))
		return false;
	call_answer_nothing(call);
	call_defer(call);
	state_delete_scene(call->api->state, call->name, call_conclude, call);
	return true;
}

static void on_shown(void *context, const struct problem *problem)
{
	struct api_call *call = context;

	if (problem) {
		call_conclude(call, problem);
		return;
	}
	automation_stop_playlist(call->api->automation);
	store_flush(state_store(call->api->state), on_done, call);
}

bool scene_show_post(struct api_call *call)
{
	if (!find_scene(call))
		return false;
	call_defer(call);
	state_show_scene(call->api->state, call->name, SCENE_REMEMBER, on_shown, call);
	return true;
}
