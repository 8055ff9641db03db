/* /layers, PUT /frame, and what layers can be made of */
#include "daemon/content/effects/effects.h"
#include "daemon/content/pixels.h"
#include "daemon/content/text/fonts.h"
#include "daemon/net/api/body.h"
#include "daemon/net/api/describe.h"
#include "daemon/net/api/routes.h"
#include "daemon/show/canvas/recipe.h"

static struct layer *find_layer(struct api_call *call)
{
	const struct canvas *canvas = sign_canvas(call->sign);
	struct layer *layer = canvas_find(canvas, call->name);

	if (!layer) {
		json_t *names = json_array();

		for (size_t i = 0; i < canvas->layer_count; i++)
			json_array_append_new(names, json_string(canvas->layers[i]->name));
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

static bool put_layer(struct api_call *call, bool patches)
{
	const struct api_request *request = &call->request;
	const struct canvas *canvas = sign_canvas(call->sign);
	struct recipe recipe = {
		.name = call->name,
		.path = "",
		.query = call->url.query,
		.patches = patches,
		.picture = call->image,
		.picture_type = &image_content,
	};
	struct image_target target = recipe_target(&recipe, canvas);
	enum body_kind kind = BODY_KEYS;

	if (!call->image && !body_classify(call, &target, &kind))
		return false;
	if (kind == BODY_IMAGE)
		return decoder_start(sign_decoder(call->sign), request->body, request->length,
				     &target, on_decoded, call, &call->problem) &&
		       call_prepare(call);
	if (kind == BODY_RAW) {
		recipe.raw = request->length ? request->body : (const uint8_t *)"";
		recipe.raw_length = request->length;
	}
	recipe.object = call->body;

	struct layer *layer = recipe_build(&recipe, canvas, moment_now(), &call->problem);
	if (!layer)
		return false;
	if (!patches)
		snprintf(layer->feed.sender, sizeof(layer->feed.sender), "%s",
			 request->client.address);
	return stored_layers_put(call->show->layers, call->change, layer, &call->problem) &&
	       call_commit_staged(call, layer_get);
}

bool layer_put(struct api_call *call)
{
	return put_layer(call, false);
}

bool layer_patch(struct api_call *call)
{
	return find_layer(call) && put_layer(call, true);
}

bool frame_put(struct api_call *call)
{
	call->name = "frame";
	return layer_put(call);
}

bool layer_get(struct api_call *call)
{
	const struct layer *layer = find_layer(call);

	return layer && call_answer(call, layer_describe(layer, moment_now()));
}

bool layer_delete(struct api_call *call)
{
	if (!find_layer(call))
		return false;
	stored_layers_remove(call->show->layers, call->change, call->name);
	return call_commit_staged(call, NULL);
}

bool layers_get(struct api_call *call)
{
	return call_answer(call, describe_layers(sign_canvas(call->sign)));
}

bool layers_delete(struct api_call *call)
{
	stored_layers_clear(call->show->layers, call->change);
	return call_commit_staged(call, NULL);
}

bool fonts_get(struct api_call *call)
{
	return call_answer(call, fonts_describe(sign_canvas(call->sign)->fonts));
}

bool effects_get(struct api_call *call)
{
	return call_answer(call, effects_describe());
}
