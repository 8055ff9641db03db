/* /layers, and PUT /frame */
#include <ctype.h>
#include <string.h>

#include "daemon/api/describe.h"
#include "daemon/api/routes.h"
#include "daemon/canvas/recipe.h"
#include "daemon/image/raw.h"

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

static bool has_type(const struct api_request *request, const char *type)
{
	return request->content_type && strncasecmp(request->content_type, type, strlen(type)) == 0;
}

static bool starts_like_json(const uint8_t *bytes, size_t length)
{
	size_t i = length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;

	while (i < length && isspace(bytes[i]))
		i++;
	return i < length && bytes[i] == '{';
}

/* Clients' default content types say nothing, so a body is mostly known by what is in it. */
static bool read_body(struct api_call *call, struct recipe *recipe)
{
	const struct api_request *request = &call->request;
	struct layer_properties properties = recipe_properties(recipe, sign_canvas(call->sign));
	bool fits_raw = raw_format_of(request->length, properties.width, properties.height) !=
			PIXEL_FORMAT_UNSTATED;
	bool said_raw = json_object_get(call->url.query, "format") ||
			(fits_raw && has_type(request, "application/octet-stream"));

	if (!said_raw && request->length == 0)
		return true;
	if (!said_raw && (starts_like_json(request->body, request->length) ||
			  (!fits_raw && has_type(request, "application/json")))) {
		if (call_parse_body(call) || !fits_raw || has_type(request, "application/json")) {
			recipe->object = call->body;
			return call->body;
		}
	}
	recipe->raw = request->length ? request->body : (const uint8_t *)"";
	recipe->raw_length = request->length;
	return true;
}

static bool put_layer(struct api_call *call, bool patches)
{
	const struct canvas *canvas = sign_canvas(call->sign);
	struct recipe recipe = {
		.name = call->name, .path = "", .query = call->url.query, .patches = patches
	};
	struct moment now = moment_now();

	if (!canvas_has_room(canvas, call->name, &call->problem) || !read_body(call, &recipe))
		return false;

	struct layer *layer = recipe_build(&recipe, canvas, now, &call->problem);
	if (!layer)
		return false;
	if (!patches)
		snprintf(layer->feed.sender, sizeof(layer->feed.sender), "%s",
			 call->request.client.address);
	sign_put_layer(call->sign, layer);
	return call_answer(call, layer_describe(layer, now));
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
	struct layer *layer = find_layer(call);

	if (!layer)
		return false;
	sign_remove_layer(call->sign, layer);
	return call_answer_nothing(call);
}

bool layers_get(struct api_call *call)
{
	return call_answer(call, describe_layers(call->sign));
}

bool layers_delete(struct api_call *call)
{
	const struct canvas *canvas = sign_canvas(call->sign);

	while (canvas->layer_count > 0)
		sign_remove_layer(call->sign, canvas->layers[0]);
	return call_answer_nothing(call);
}
