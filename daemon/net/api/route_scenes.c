/* /scenes */
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/net/api/describe.h"
#include "daemon/net/api/hidden.h"
#include "daemon/net/api/routes.h"
#include "daemon/net/api/thumbnail.h"
#include "daemon/show/canvas/recipe.h"
#include "daemon/show/scenes/scene_document.h"

/* A PUT that may have to wait for the pictures that its layers name, and for their glyphs. */
struct scene_request {
	struct api_call *call;
	json_t *layers, *details;
	struct picture_set pictures; /* from the disk */
	struct font_errand errand;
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

		json_object_update_new(description, scenes_details(call->show->scenes, call->name));
		json_object_set_new(description, "layers", describe_layers(scene));
		call_answer(call, description);
	}
	canvas_free(scene);
	call_conclude(call, problem);
}

bool scene_get(struct api_call *call)
{
	if (!find_scene(call) || !call_defer_counted(call))
		return false;
	scenes_load(call->show->scenes, call->name, on_loaded_to_describe, call);
	return true;
}

bool scene_thumbnail_get(struct api_call *call)
{
	if (!find_scene(call) || !call_defer_counted(call))
		return false;
	thumbnail_start(call);
	return true;
}

static bool answer_summary(struct api_call *call)
{
	return call_answer(call, scenes_describe(call->show->scenes, call->name));
}

/* Changes @details by the request's keys, and ends @fields. */
static bool read_details(json_t *details, struct fields *fields)
{
	scene_details_read(details, fields);
	if (fields_has(fields, "name"))
		fields_value(fields, "name");
	return fields_end(fields);
}

static void note_picture(json_t *wanted, const json_t *layer, const struct picture_set *present)
{
	const char *id = json_string_value(json_object_get(layer, "picture"));

	if (id && !picture_set_find(present, id) && json_array_size(wanted) < LIMIT_LAYERS)
		json_array_append_new(wanted, json_pack("{ss}", "picture", id));
}

/* Records that name the pictures of @layers which the sign is not showing. */
static json_t *list_absent_pictures(const struct canvas *canvas, json_t *layers)
{
	struct picture_set present = { 0 };
	json_t *wanted = json_array(), *layer;
	const char *name;
	size_t index;

	canvas_collect_pictures(canvas, &present);
	json_object_foreach(layers, name, layer)
		note_picture(wanted, layer, &present);
	json_array_foreach(layers, index, layer)
		note_picture(wanted, layer, &present);
	picture_set_clear(&present);
	return wanted;
}

/* NULL on a problem. */
static struct canvas *build_given(struct scene_request *request)
{
	struct api_call *call = request->call;
	const struct canvas *canvas = sign_canvas(call->sign);
	struct canvas *given = canvas_new_like(canvas);
	struct picture_set pictures = { 0 };

	canvas_collect_pictures(canvas, &pictures);
	picture_set_add_all(&pictures, &request->pictures);
	font_errand_open(&request->errand, canvas->fonts);
	if (!recipe_put_all(request->layers, &pictures, given, moment_now(), &call->problem)) {
		canvas_free(given);
		given = NULL;
	}
	font_errand_close(canvas->fonts);
	picture_set_clear(&pictures);
	return given;
}

static void finish(struct scene_request *request, const struct problem *problem)
{
	struct api_call *call = request->call;

	font_errand_clear(&request->errand);
	picture_set_clear(&request->pictures);
	json_decref(request->layers);
	json_decref(request->details);
	free(request);
	call_commit(call, problem);
}

static void stage_scene(struct font_errand *errand)
{
	struct scene_request *request = CONTAINER_OF(errand, struct scene_request, errand);
	struct api_call *call = request->call;
	struct canvas *given = request->layers ? build_given(request) : NULL;

	if (!given && font_errand_is_needed(errand)) {
		font_errand_run(errand, stage_scene);
		return;
	}

	bool staged = (given || !request->layers) &&
		      scenes_save(call->show->scenes, call->change, call->name, given,
				  request->details, &call->problem);

	finish(request, staged ? NULL : &call->problem);
}

static void on_pictures_loaded(void *context, const json_t *document,
			       const struct picture_set *pictures, const struct problem *problem)
{
	struct scene_request *request = context;

	if (problem) {
		finish(request, problem);
		return;
	}
	picture_set_add_all(&request->pictures, pictures);
	stage_scene(&request->errand);
}

/* Saving what is showing keeps the title and brightness, since it is only about the layers. */
bool scene_put(struct api_call *call)
{
	struct fields fields;

	if (!string_check_name(call->name, "scene", &call->problem) ||
	    !call_begin_fields(call, &fields))
		return false;

	json_t *layers = (json_t *)fields_value(&fields, "layers");

	/* Whoever meant to show the scene must not lose it. */
	if (!layers && call->is_stand_in && scenes_has(call->show->scenes, call->name))
		return problem_set(
			&call->problem, PROBLEM_CONFLICT,
			"a POST to this scene has two meanings: to show it, add /show to "
			"the path; to save what is showing over it, add ?_method=PUT");

	json_t *details = layers ? json_object() : scenes_details(call->show->scenes, call->name);

	if (layers && !json_is_object(layers) && !json_is_array(layers))
		fields_reject(&fields, "layers",
			      "an object of layers by name, or a list of layers");
	if (!read_details(details, &fields)) {
		json_decref(details);
		return false;
	}

	struct scene_request request = { call, json_incref(layers), details };
	json_t *absent = list_absent_pictures(sign_canvas(call->sign), layers);

	call_defer_change(call, answer_summary);
	store_load_pictures(call->show->store, json_pack("{so}", "layers", absent),
			    on_pictures_loaded, memory_copy(&request, sizeof(request)));
	return true;
}

bool scene_patch(struct api_call *call)
{
	struct fields fields;

	if (!find_scene(call) || !call_begin_fields(call, &fields))
		return false;

	json_t *details = scenes_details(call->show->scenes, call->name);

	if (!read_details(details, &fields)) {
		json_decref(details);
		return false;
	}
	call_defer_change(call, answer_summary);
	scenes_change_details(call->show->scenes, call->change, call->name, details, call_commit,
			      call);
	return true;
}

bool scene_delete(struct api_call *call)
{
	if (!find_scene(call) || !show_can_spare_scene(call->show, call->name, &call->problem))
		return false;
	scenes_delete(call->show->scenes, call->change, call->name);
	return call_commit_staged(call, NULL);
}

static bool answer_shown(struct api_call *call)
{
	answer_summary(call);
	hidden_report_darkness(call->sign, call->response.json);
	return true;
}

bool scene_show_post(struct api_call *call)
{
	if (!find_scene(call))
		return false;
	call_defer_change(call, answer_shown);
	playlist_yield_to_scene(call->show->playlist, call->change, call->name, call_commit, call);
	return true;
}
