/* /show */
#include "daemon/net/api/layer_request.h"
#include "daemon/net/api/routes.h"

#define DEFAULT_NAME "message"

bool show_get(struct api_call *call)
{
	const struct canvas *canvas = sign_canvas(call->sign);
	const struct layer *top = canvas_top_message(canvas);
	const struct layer *behind = canvas->messages[MESSAGE_BEHIND];
	json_t *description = top ? layer_describe(top, moment_now()) : json_object();

	if (behind && behind != top)
		json_object_set_new(description, "behind", layer_describe(behind, moment_now()));
	return call_answer(call, description);
}

/* The name in "layer", which read_options() checks later, or @otherwise. */
static const char *asked_name(const struct api_call *call, const char *otherwise)
{
	struct problem for_later;
	struct fields fields;

	fields_begin(&fields, call->body, "", &for_later);
	fields.query = call->url.query;
	fields_name(&fields, "layer", &otherwise);
	return otherwise;
}

static void read_options(void *put_up, struct fields *fields)
{
	const char *name;

	fields_name(fields, "layer", &name);
	layer_read_put_up(put_up, fields);
	/* This is only in answers. It is passed over, so that an answer can be sent back. */
	fields_value(fields, "behind");
}

static struct layer *build_message(struct api_call *call, const struct recipe *recipe)
{
	const struct canvas *canvas = sign_canvas(call->sign);
	const struct layer *kept =
		recipe->patches ? canvas_find_message(canvas, recipe->name) : NULL;
	enum put_up put_up = kept ? kept->put_up : PUT_UP_ALONE;
	json_t *defaults =
		kept ? NULL : json_pack("{si sb}", "pause", MESSAGE_PAUSE_SECONDS, "persist", true);
	struct recipe whole = *recipe;

	whole.defaults = defaults;
	whole.restarts = true;
	whole.read_options = read_options;
	whole.options = &put_up;

	struct layer *message = layer_request_build(call, &whole);

	json_decref(defaults);
	if (!message)
		return NULL;
	message->put_up = put_up;
	message->feed.stream = NULL;
	return message;
}

static bool put_up(struct api_call *call, struct recipe *recipe)
{
	/* A patch has found its layer before the body was read, and so takes no name from there. */
	if (recipe->patches && json_object_get(recipe->object, "layer"))
		return problem_set(&call->problem, PROBLEM_INVALID,
				   "layer: with PATCH, give it in the query: /show?layer=NAME");
	recipe->name = asked_name(call, recipe->name);

	struct layer *message = build_message(call, recipe);

	if (!message)
		return false;

	const struct layer *namesake = canvas_find(sign_canvas(call->sign), message->name);

	call_keep_name(call, message->name);
	stored_messages_put_up(call->show->messages, call->change, message);
	if (namesake && namesake->is_placed)
		stored_layers_remove(call->show->layers, call->change, namesake->name);
	return layer_request_commit(call);
}

bool show_put(struct api_call *call)
{
	return layer_request_read(call, asked_name(call, DEFAULT_NAME), false, put_up);
}

/* A named layer need not be there, since a turn of the playlist may just have taken it away. */
bool show_patch(struct api_call *call)
{
	const struct canvas *canvas = sign_canvas(call->sign);
	const struct layer *top = canvas_top_message(canvas);
	const char *name = asked_name(call, top ? top->name : NULL);

	if (!name)
		return problem_set(&call->problem, PROBLEM_NOT_FOUND,
				   "nothing is put up, so there is nothing to change; use PUT");
	return layer_request_read(call, name, canvas_find_any(canvas, name) != NULL, put_up);
}

bool show_delete(struct api_call *call)
{
	stored_messages_take_down(call->show->messages, call->change, NULL);
	return call_commit_staged(call, NULL);
}
