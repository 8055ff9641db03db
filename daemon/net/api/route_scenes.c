/* /scenes */
#include "daemon/base/strings.h"
#include "daemon/content/image/png_writer.h"
#include "daemon/net/api/describe.h"
#include "daemon/net/api/routes.h"
#include "daemon/show/canvas/recipe.h"

enum {
	/* By then a scrolling text has come in, and an effect has got going. */
	THUMBNAIL_AGE_MS = 1500,
	THUMBNAIL_STEP_MS = 100,
};

static bool find_scene(struct api_call *call)
{
	return scenes_has(call->show->scenes, call->name) ||
	       call_fail_not_found(call, "scene", scenes_names(call->show->scenes));
}

bool scenes_get(struct api_call *call)
{
	return call_answer(call, describe_scenes(call->show->scenes));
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
	scenes_load(call->show->scenes, call->name, then, call);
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

static bool answer_summary(struct api_call *call)
{
	return call_answer(call, scenes_describe(call->show->scenes, call->name));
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

	struct canvas *given = layers ? canvas_new_like(sign_canvas(call->sign)) : NULL;

	if (given && !recipe_put_all(layers, given, moment_now(), &call->problem)) {
		canvas_free(given);
		return false;
	}
	return scenes_save(call->show->scenes, call->change, call->name, given, &call->problem) &&
	       call_commit_staged(call, answer_summary);
}

bool scene_delete(struct api_call *call)
{
	if (!find_scene(call) || !show_can_spare_scene(call->show, call->name, &call->problem))
		return false;
	scenes_delete(call->show->scenes, call->change, call->name);
	return call_commit_staged(call, NULL);
}

bool scene_show_post(struct api_call *call)
{
	if (!find_scene(call))
		return false;
	call_defer_change(call, answer_summary);
	playlist_yield_to_scene(call->show->playlist, call->change, call->name, call_commit, call);
	return true;
}
