/* /layers, PUT /frame, and what layers can be made of */
#include "daemon/content/effects/effects.h"
#include "daemon/content/text/fonts.h"
#include "daemon/net/api/describe.h"
#include "daemon/net/api/layer_request.h"
#include "daemon/net/api/routes.h"

/* A message that is patched stays one, unless it gets a z of its own, like any placed layer. */
static bool put_layer(struct api_call *call, struct recipe *recipe)
{
	const struct layer *patched =
		recipe->patches ? canvas_find_message(sign_canvas(call->sign), call->name) : NULL;
	struct layer *layer = layer_request_build(call, recipe);

	if (!layer)
		return false;
	if (patched && patched->properties.z == layer->properties.z) {
		layer->put_up = patched->put_up;
		stored_messages_edit(call->show->messages, call->change, layer);
		return layer_request_commit(call);
	}
	layer->is_placed = true;
	layer->properties.persist = layer_must_persist(layer);
	layer->persists_unasked = false;
	if (!stored_layers_put(call->show->layers, call->change, layer, &call->problem))
		return false;
	stored_messages_take_down(call->show->messages, call->change, call->name);
	return layer_request_commit(call);
}

bool layer_put(struct api_call *call)
{
	return layer_request_read(call, call->name, false, put_layer);
}

bool layer_patch(struct api_call *call)
{
	return layer_request_find(call) && layer_request_read(call, call->name, true, put_layer);
}

bool frame_put(struct api_call *call)
{
	call->name = "frame";
	return layer_put(call);
}

bool layer_get(struct api_call *call)
{
	const struct layer *layer = layer_request_find(call);

	return layer && call_answer(call, layer_describe(layer, moment_now()));
}

bool layer_delete(struct api_call *call)
{
	const struct layer *layer = layer_request_find(call);

	if (!layer)
		return false;
	if (layer->put_up)
		stored_messages_take_down(call->show->messages, call->change, call->name);
	else
		stored_layers_remove(call->show->layers, call->change, call->name);
	return call_commit_staged(call, NULL);
}

bool layers_get(struct api_call *call)
{
	return call_answer(call, describe_layers(sign_canvas(call->sign)));
}

bool layers_delete(struct api_call *call)
{
	stored_messages_take_down(call->show->messages, call->change, NULL);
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
