#include "daemon/net/mqtt/shortcuts.h"

#include <ctype.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/spelling.h"
#include "daemon/base/strings.h"
#include "daemon/net/api/body.h"

#define NOTIFY "notify"

/* Things that a topic names as their path does. A payload puts one, and an empty one deletes it. */
struct collection {
	const char *prefix, *member;
	bool (*has)(const struct sign *sign, const char *name);
};

json_t *shortcut_shown(const struct canvas *canvas, const char *key)
{
	const struct layer *layer = canvas_find_any(canvas, key);
	json_t *recipe = layer ? layer_recipe(layer) : NULL;
	json_t *value = json_incref(json_object_get(recipe, key));

	json_decref(recipe);
	return value;
}

static bool aim(struct shortcut *shortcut, const char *method, char *target)
{
	shortcut->request.method = method;
	shortcut->request.target = shortcut->target = target;
	return true;
}

static bool remove_layer(struct shortcut *shortcut, const char *name, const struct canvas *canvas)
{
	shortcut->request.length = 0;
	return !canvas_find_any(canvas, name) ||
	       aim(shortcut, "DELETE", memory_format("/layers/%s", name));
}

/* Takes over @target and @body. */
static bool send_json(struct shortcut *shortcut, const char *method, char *target, json_t *body)
{
	shortcut->body = json_to_text(body);
	shortcut->request.content_type = "application/json";
	shortcut->request.body = (const uint8_t *)shortcut->body;
	shortcut->request.length = strlen(shortcut->body);
	json_decref(body);
	return aim(shortcut, method, target);
}

static bool has_layer(const struct sign *sign, const char *name)
{
	return canvas_find_any(sign_canvas(sign), name);
}

static bool has_value(const struct sign *sign, const char *name)
{
	return values_find(sign_values(sign), name);
}

static bool is_digits(const uint8_t *bytes, size_t length)
{
	while (length > 0 && isdigit(bytes[length - 1]))
		length--;
	return length == 0;
}

/* @rest is a name, and perhaps a query. */
static bool expand_member(struct shortcut *shortcut, const struct collection *collection,
			  const char *rest, const struct sign *sign, struct problem *problem)
{
	char *name = memory_format("%.*s", (int)strcspn(rest, "?"), rest);
	bool valid = string_check_name(name, collection->member, problem);

	/* On a layer, "200" could be a text or a grey, so it can only be pixels. Values take any
	 * type. */
	if (is_digits(shortcut->request.body, shortcut->request.length))
		shortcut->request.content_type = "application/octet-stream";
	if (valid && shortcut->request.length > 0)
		aim(shortcut, "PUT", memory_format("/%s%s", collection->prefix, rest));
	else if (valid && collection->has(sign, name))
		aim(shortcut, "DELETE", memory_format("/%s%s", collection->prefix, name));
	free(name);
	return valid;
}

/* @query is "", or starts with "?". Declared as text, "a=b" is shown and not taken for a form. */
static bool expand_notify(struct shortcut *shortcut, const char *query)
{
	shortcut->request.content_type = "text/plain";
	return shortcut->request.length == 0 ||
	       aim(shortcut, "POST", memory_format("/notifications%s", query));
}

/* Home Assistant switches a light on with nothing but this, and then expects light. */
static bool expand_settings(struct shortcut *shortcut, const struct sign *sign)
{
	const struct api_request *request = &shortcut->request;
	struct problem for_the_route;

	if (request->length == 0)
		return true;

	json_t *keys = sign_settings(sign)->brightness == 0
			       ? json_parse_request(request->body, request->length, &for_the_route)
			       : NULL;

	if (json_object_size(keys) == 1 && spelling_read_switch(json_object_get(keys, "on")) == 1) {
		json_object_set_new(keys, "brightness", json_real(sign_lit_brightness(sign)));
		return send_json(shortcut, "PATCH", memory_copy_text("/settings"), keys);
	}
	json_decref(keys);
	return aim(shortcut, "PATCH", memory_copy_text("/settings"));
}

/* An existing text layer keeps its font, colour and place. A new one gets z 1. */
static bool expand_text(struct shortcut *shortcut, const char *text, const struct canvas *canvas,
			struct problem *problem)
{
	if (!*text)
		return remove_layer(shortcut, SHORTCUT_TEXT, canvas);

	json_t *shown = shortcut_shown(canvas, SHORTCUT_TEXT);
	json_t *body = json_pack("{ss ss}", "text", text, "put_up", "in_front");
	bool patches = shown;

	json_decref(shown);
	if (!patches)
		json_object_set_new(body, "z", json_integer(1));
	return send_json(shortcut, patches ? "PATCH" : "PUT",
			 memory_copy_text("/show?layer=" SHORTCUT_TEXT), body);
}

/* The text and the effect are two entities in Home Assistant, so that text stays. */
static bool expand_effect(struct shortcut *shortcut, const char *name, const struct canvas *canvas,
			  struct problem *problem)
{
	if (!*name || strcasecmp(name, SHORTCUT_NO_EFFECT) == 0)
		return remove_layer(shortcut, SHORTCUT_EFFECT, canvas);
	return send_json(
		shortcut, "PUT", memory_copy_text("/show?layer=" SHORTCUT_EFFECT),
		json_pack("{ss ss}", "effect", name, "put_up",
			  canvas_find_message(canvas, SHORTCUT_TEXT) ? "behind" : "alone"));
}

static bool expand_scene(struct shortcut *shortcut, const char *name, const struct canvas *canvas,
			 struct problem *problem)
{
	shortcut->request.length = 0;
	return !*name || (string_check_name(name, "scene", problem) &&
			  aim(shortcut, "POST", memory_format("/scenes/%s/show", name)));
}

bool shortcut_expand(struct shortcut *shortcut, const char *name, const uint8_t *payload,
		     size_t length, const struct sign *sign, struct problem *problem)
{
	static const struct {
		const char *name;
		bool (*expand)(struct shortcut *shortcut, const char *words,
			       const struct canvas *canvas, struct problem *problem);
	} worded[] = {
		{ SHORTCUT_TEXT, expand_text },
		{ SHORTCUT_EFFECT, expand_effect },
		{ "scene", expand_scene },
	};
	static const struct collection collections[] = {
		{ "layers/", "layer", has_layer },
		{ "values/", "value", has_value },
	};

	*shortcut = (struct shortcut){ .request = { .body = payload, .length = length } };
	if (strcmp(name, "settings") == 0)
		return expand_settings(shortcut, sign);
	if (strcspn(name, "?") == strlen(NOTIFY) && strncmp(name, NOTIFY, strlen(NOTIFY)) == 0)
		return expand_notify(shortcut, name + strlen(NOTIFY));

	for (size_t i = 0; i < ARRAY_LENGTH(collections); i++) {
		size_t end = strlen(collections[i].prefix);

		if (strncmp(name, collections[i].prefix, end) == 0)
			return expand_member(shortcut, &collections[i], name + end, sign, problem);
	}
	for (size_t i = 0; i < ARRAY_LENGTH(worded); i++) {
		if (strcmp(name, worded[i].name) != 0)
			continue;

		char *words = body_read_text(&shortcut->request, problem);
		bool valid = words && worded[i].expand(shortcut, words, sign_canvas(sign), problem);

		free(words);
		return valid;
	}
	return problem_set(problem, PROBLEM_NOT_FOUND,
			   "there is no topic set/%.80s; use set/settings, set/text, set/effect, "
			   "set/notify, set/scene, set/values/NAME or set/layers/NAME",
			   name);
}

void shortcut_clear(struct shortcut *shortcut)
{
	free(shortcut->target);
	free(shortcut->body);
}
