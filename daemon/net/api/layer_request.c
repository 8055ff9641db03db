#include "daemon/net/api/layer_request.h"

#include "daemon/content/pixels.h"
#include "daemon/net/api/body.h"
#include "daemon/net/api/hidden.h"
#include "daemon/show/canvas/stack.h"

struct layer *layer_request_find(struct api_call *call)
{
	struct layer *layer = canvas_find_any(sign_canvas(call->sign), call->name);

	if (!layer) {
		struct layer_list list = stack_list(sign_canvas(call->sign));
		json_t *names = json_array();

		for (size_t i = 0; i < list.count; i++)
			json_array_append_new(names, json_string(list.layers[i]->name));
		call_fail_not_found(call, "layer", names);
	}
	return layer;
}

static void on_decoded(void *context, struct picture *picture, const struct problem *problem)
{
	struct api_call *call = context;

	call->image = picture;
	if (picture)
		call_retry(call);
	else
		call_conclude(call, problem);
}

bool layer_request_decode(struct api_call *call, const struct image_target *target)
{
	return decoder_start(sign_decoder(call->sign), call->request.body, call->request.length,
			     target, on_decoded, call, &call->problem) &&
	       call_prepare(call);
}

bool layer_request_read(struct api_call *call, const char *name, bool patches, recipe_handler *then)
{
	const struct api_request *request = &call->request;
	const struct canvas *canvas = sign_canvas(call->sign);
	struct picture_set pictures = { 0 };
	struct recipe recipe = {
		.name = name,
		.path = "",
		.query = call->url.query,
		.patches = patches,
		.picture = call->image,
		.picture_type = &image_content,
		.pictures = &pictures,
	};
	struct image_target target = recipe_target(&recipe, canvas);
	enum body_kind kind = BODY_KEYS;

	if (!call->image && !body_classify(call, &target, &kind))
		return false;
	if (kind == BODY_IMAGE)
		return layer_request_decode(call, &target);
	if (kind == BODY_RAW) {
		recipe.raw = request->length ? request->body : (const uint8_t *)"";
		recipe.raw_length = request->length;
	}
	recipe.object = call->body;
	if (json_object_get(recipe.object, "picture"))
		canvas_collect_pictures(canvas, &pictures);

	bool succeeded = then(call, &recipe);

	picture_set_clear(&pictures);
	return succeeded;
}

struct layer *layer_request_build(struct api_call *call, const struct recipe *recipe)
{
	struct layer *layer =
		recipe_build(recipe, sign_canvas(call->sign), moment_now(), &call->problem);

	if (layer && !recipe->patches)
		snprintf(layer->feed.sender, sizeof(layer->feed.sender), "%s",
			 call->request.client.address);
	return layer;
}

static void report_missing(struct api_call *call)
{
	const struct layer *layer = canvas_find_any(sign_canvas(call->sign), call->name);

	if (layer)
		layer_report_missing(layer, call->response.json);
}

/* It is an effect, since a message takes effect before its write, and may be gone after that. */
static void prepare_answer(void *context, bool committed)
{
	struct api_call *call = context;

	if (!committed)
		return;

	const struct layer *layer = canvas_find_any(sign_canvas(call->sign), call->name);
	json_t *description = layer_describe(layer, moment_now());

	hidden_report_layer(call->sign, layer, description);
	call_answer(call, description);
	call->amend = report_missing;
}

static bool keep_answer(struct api_call *call)
{
	return true;
}

bool layer_request_commit(struct api_call *call)
{
	change_add_effect(call->change, prepare_answer, call);
	return call_commit_staged(call, keep_answer);
}
