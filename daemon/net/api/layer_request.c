#include "daemon/net/api/layer_request.h"

#include "daemon/base/strings.h"
#include "daemon/content/pixels.h"
#include "daemon/net/api/data_url.h"
#include "daemon/net/api/hidden.h"
#include "daemon/show/canvas/content_types.h"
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

bool layer_request_decode(struct api_call *call, const struct body *image,
			  const struct image_target *target)
{
	struct decoder_input input = { .bytes = image->bytes,
				       .length = image->length,
				       .unwrap =
					       image->is_spelt ? data_url_decode_in_place : NULL };

	input.buffer = call_take_bytes(call, &input.bytes, input.length);
	return decoder_start(sign_decoder(call->sign), input, target, on_decoded, call,
			     &call->problem) &&
	       call_prepare(call);
}

/* For a body that needs no decoding, or has been decoded. */
static bool follow_recipe(struct api_call *call, struct recipe recipe, const struct body *body,
			  recipe_handler *then)
{
	struct picture_set pictures = { 0 };

	if (body->kind == BODY_RAW) {
		recipe.raw = body->bytes;
		recipe.raw_length = body->length;
	}
	recipe.object = call->body;
	recipe.pictures = &pictures;
	if (json_object_get(recipe.object, "picture"))
		canvas_collect_pictures(sign_canvas(call->sign), &pictures);

	bool succeeded = then(call, &recipe);

	picture_set_clear(&pictures);
	return succeeded;
}

bool layer_request_read(struct api_call *call, const char *name, bool patches, recipe_handler *then)
{
	struct recipe recipe = {
		.name = name,
		.path = "",
		.query = call->url.query,
		.patches = patches,
		.picture = call->image,
		.picture_type = &image_content,
	};
	struct image_target target = recipe_target(&recipe, sign_canvas(call->sign));
	struct body body = { BODY_KEYS };
	bool succeeded = call->image || body_read_content(call, &target, &body);

	if (succeeded && body.kind == BODY_IMAGE)
		succeeded = layer_request_decode(call, &body, &target);
	else if (succeeded)
		succeeded = follow_recipe(call, recipe, &body, then);
	body_clear(&body);
	return succeeded;
}

struct layer *layer_request_build(struct api_call *call, const struct recipe *recipe)
{
	const struct canvas *canvas = sign_canvas(call->sign);

	font_errand_open(&call->errand, canvas->fonts);

	struct layer *layer = recipe_build(recipe, canvas, moment_now(), &call->problem);

	font_errand_close(canvas->fonts);
	/* "E=mc2" may have been meant as a text. */
	if (!layer && call->has_form && call->request.length == 0 && !recipe->picture &&
	    !content_is_named(call->url.query))
		string_append(call->problem.detail, sizeof(call->problem.detail),
			      "; the body was read as a form, so to show it as it is, send it as "
			      "text/plain");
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
