#include "daemon/net/mqtt/shortcuts.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define LAYERS "layers/"

json_t *shortcut_shown(const struct canvas *canvas, const char *key)
{
	const struct layer *layer = canvas_find(canvas, key);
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
	return !canvas_find(canvas, name) ||
	       aim(shortcut, "DELETE", memory_format("/layers/%s", name));
}

/* Takes over @body. */
static bool write_layer(struct shortcut *shortcut, const char *method, const char *name,
			json_t *body)
{
	shortcut->body = json_to_text(body);
	shortcut->request.content_type = "application/json";
	shortcut->request.body = (const uint8_t *)shortcut->body;
	shortcut->request.length = strlen(shortcut->body);
	json_decref(body);
	return aim(shortcut, method, memory_format("/layers/%s", name));
}

/* @rest is a name, and perhaps a query. */
static bool expand_layer(struct shortcut *shortcut, const char *rest, const struct canvas *canvas,
			 struct problem *problem)
{
	char *name = memory_format("%.*s", (int)strcspn(rest, "?"), rest);
	bool valid = string_check_name(name, "layer", problem);

	if (valid && shortcut->request.length == 0)
		remove_layer(shortcut, name, canvas);
	else if (valid)
		aim(shortcut, "PUT", memory_format("/layers/%s", rest));
	free(name);
	return valid;
}

/* An existing text layer keeps its font, colour and place. A new one goes above the effect. */
static bool expand_text(struct shortcut *shortcut, const char *text, const struct canvas *canvas,
			struct problem *problem)
{
	if (!*text)
		return remove_layer(shortcut, SHORTCUT_TEXT, canvas);

	json_t *shown = shortcut_shown(canvas, SHORTCUT_TEXT);
	json_t *body = json_pack("{ss}", "text", text);
	bool patches = shown;

	json_decref(shown);
	if (!patches)
		json_object_set_new(body, "z", json_integer(1));
	return write_layer(shortcut, patches ? "PATCH" : "PUT", SHORTCUT_TEXT, body);
}

static bool expand_effect(struct shortcut *shortcut, const char *name, const struct canvas *canvas,
			  struct problem *problem)
{
	if (!*name || strcasecmp(name, SHORTCUT_NO_EFFECT) == 0)
		return remove_layer(shortcut, SHORTCUT_EFFECT, canvas);
	return write_layer(shortcut, "PUT", SHORTCUT_EFFECT, json_pack("{ss}", "effect", name));
}

static bool expand_scene(struct shortcut *shortcut, const char *name, const struct canvas *canvas,
			 struct problem *problem)
{
	shortcut->request.length = 0;
	return !*name || (string_check_name(name, "scene", problem) &&
			  aim(shortcut, "POST", memory_format("/scenes/%s/show", name)));
}

/* The payload as a string, without the line end that a shell adds. NULL on a problem. */
static char *read_words(const struct api_request *request, struct problem *problem)
{
	const char *bytes = (const char *)request->body;
	size_t length = request->length;

	if (length > LIMIT_JSON_BYTES) {
		problem_describe(problem, PROBLEM_TOO_LARGE,
				 "the payload has %zu bytes; the limit of a text is %d characters",
				 length, LIMIT_TEXT_CHARACTERS);
		return NULL;
	}
	if (string_valid_length(bytes, length) != length || memchr(bytes, 0, length)) {
		problem_describe(problem, PROBLEM_INVALID,
				 "the payload is not text; send UTF-8 with no NUL in it");
		return NULL;
	}
	while (length > 0 && (bytes[length - 1] == '\n' || bytes[length - 1] == '\r'))
		length--;
	return memory_format("%.*s", (int)length, bytes);
}

bool shortcut_expand(struct shortcut *shortcut, const char *name, const uint8_t *payload,
		     size_t length, const struct canvas *canvas, struct problem *problem)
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

	*shortcut = (struct shortcut){ .request = { .body = payload, .length = length } };
	if (strcmp(name, "settings") == 0)
		return length == 0 || aim(shortcut, "PATCH", memory_copy_text("/settings"));
	if (strncmp(name, LAYERS, strlen(LAYERS)) == 0)
		return expand_layer(shortcut, name + strlen(LAYERS), canvas, problem);

	for (size_t i = 0; i < ARRAY_LENGTH(worded); i++) {
		if (strcmp(name, worded[i].name) != 0)
			continue;

		char *words = read_words(&shortcut->request, problem);
		bool valid = words && worded[i].expand(shortcut, words, canvas, problem);

		free(words);
		return valid;
	}
	return problem_set(problem, PROBLEM_NOT_FOUND,
			   "there is no topic set/%.80s; use set/settings, set/text, set/effect, "
			   "set/scene or set/layers/NAME",
			   name);
}

void shortcut_clear(struct shortcut *shortcut)
{
	free(shortcut->target);
	free(shortcut->body);
}
