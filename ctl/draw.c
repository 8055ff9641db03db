/* The commands that show something, and those that take it away. */
#include <string.h>
#include <unistd.h>

#include "ctl/input.h"
#include "ctl/reading.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define DEFAULT_CLOCK "%H:%M"

/* Where a command sends its content. */
enum destination {
	TO_WORDS, /* a message in front of what is there */
	TO_PICTURE,
	TO_QUEUE,
};

/* A picture that is given a place or a blend is meant to go with what is there. */
static bool is_overlay(const struct command *command)
{
	static const char *const keys[] = { "x", "y", "width", "height", "opacity", "blend" };

	for (size_t i = 0; i < ARRAY_LENGTH(keys); i++) {
		if (json_object_get(command->pairs, keys[i]))
			return true;
	}
	return false;
}

static int put_up(struct command *command, enum destination destination, struct request request)
{
	bool in_front = destination == TO_WORDS || is_overlay(command);

	json_object_update_missing_new(command->pairs,
				       json_pack("{ss ss}", "layer", DEFAULT_LAYER, "put_up",
						 in_front ? "in_front" : "alone"));
	request.path = "/show";
	return command_run(command, (struct rest_call){ request });
}

/* The user may have meant the word with a "=" as part of the text. */
static json_t *mention_quotes(const char *detail)
{
	if (!strstr(detail, ": unknown key"))
		return NULL;
	return json_sprintf("%s (if it is part of the text, put quotes round the whole text)",
			    detail);
}

static int send_body(struct command *command, enum destination destination, const char *type,
		     const void *body, size_t length)
{
	struct request request = { "PUT", "/layers", NULL, type, body, length };

	if (command->invocation->type->word_kind == WORDS_TEXT)
		request.reword = mention_quotes;
	if (destination == TO_QUEUE) {
		request.method = "POST";
		request.path = "/notifications";
		return command_run(command, (struct rest_call){ request });
	}
	if (!json_object_get(command->pairs, "layer") && !json_object_get(command->pairs, "z"))
		return put_up(command, destination, request);

	char *layer = command_take_pair(command, "layer", DEFAULT_LAYER);
	int status = command_run(command, (struct rest_call){ request, layer });

	free(layer);
	return status;
}

static int send_content(struct command *command, enum destination destination, const char *key,
			const char *text, size_t length)
{
	json_t *content = json_pack("{ss%}", key, text, length);

	if (!content)
		return fail(EX_DATAERR,
			    "invalid UTF-8 at byte %zu of the %s; convert it with iconv",
			    string_valid_length(text, length), key);

	char *body = json_to_text(content);
	int status = send_body(command, destination, "application/json", body, strlen(body));

	free(body);
	json_decref(content);
	return status;
}

static int send_text(struct command *command, enum destination destination, const char *key)
{
	const char *text = command->words[0];
	struct buffer input = { 0 };

	if (text && strcmp(text, "-") != 0)
		return send_content(command, destination, key, text, strlen(text));

	int status = input_read_argument(command, &input);
	if (status == EX_OK)
		status = send_content(command, destination, key, (const char *)input.bytes,
				      input.length);
	free(input.bytes);
	return status;
}

int command_text(struct command *command)
{
	return send_text(command, TO_WORDS, "text");
}

int command_template(struct command *command)
{
	return send_text(command, TO_WORDS, "template");
}

int command_notify(struct command *command)
{
	return send_text(command, TO_QUEUE, "text");
}

static int send_clock(struct command *command, const char *format)
{
	if (!strchr(format, '%'))
		return fail(EX_USAGE,
			    "the format \"%.80s\" has no %%, so it would show no time; use %%H:%%M "
			    "for 24 hours, or %%I:%%M for 12",
			    format);
	return send_content(command, TO_WORDS, "clock", format, strlen(format));
}

int command_clock(struct command *command)
{
	int status = command_move_pair_to_word(command, "format");
	const char *format = command->words[0];

	return status == EX_OK ? send_clock(command, format ? format : DEFAULT_CLOCK) : status;
}

static void print_icons(const json_t *icons)
{
	json_t *rows = json_array();
	const json_t *icon;
	size_t index;

	json_array_foreach(icons, index, icon) {
		const char *emoji =
			json_string_value(json_array_get(json_object_get(icon, "emoji"), 0));

		json_array_append_new(
			rows, json_pack("[ss]", text_at(icon, "name"), emoji ? emoji : "stored"));
	}
	print_table(rows);
}

int command_icon(struct command *command)
{
	const char *name = command->words[0], *path = command->words[1];
	struct buffer input = { 0 };

	if (!name || (!path && word_is_among(name, "list")))
		return command_run(command,
				   (struct rest_call){ { "GET", "/icons" }, .print = print_icons });
	if (!path && invocation_set_pair(command->pairs, "icon", name) != EX_OK)
		return EX_DATAERR;
	if (!path)
		return send_content(command, TO_WORDS, "text", "", 0);

	int status = input_read(path, &input);
	struct request request = { "PUT", "/icons", NULL, "image/*", input.bytes, input.length };

	if (status == EX_OK)
		status = command_run(command, (struct rest_call){ request, name });
	free(input.bytes);
	return status;
}

int command_show(struct command *command)
{
	const char *path = command->words[0];
	struct buffer input = { 0 };

	if (path && !strpbrk(path, "./-") && access(path, F_OK) < 0)
		return fail(EX_NOINPUT,
			    "cannot open %s: No such file; show is for images, text for words, and "
			    "scene for scenes",
			    path);

	int status = input_read_argument(command, &input);
	if (status == EX_OK && input.length == 0)
		status = fail(EX_DATAERR, "%s is empty; give an image or raw pixels", path);
	/* With octet-stream, an image of just the right length would be taken for raw pixels. */
	if (status == EX_OK)
		status = send_body(command, TO_PICTURE, "image/*", input.bytes, input.length);
	free(input.bytes);
	return status;
}

static json_t *describe_options(const json_t *effect)
{
	json_t *options = json_object_get(json_object_get(effect, "options"), "properties");
	char all[256] = "";
	const char *key;
	json_t *option;

	json_object_foreach(options, key, option) {
		char *value = value_to_text(json_object_get(option, "default"));

		string_append(all, sizeof(all), "%s%s=%s", *all ? " " : "", key, value);
		free(value);
	}
	return json_text_or_null(all);
}

static void print_effects(const json_t *effects)
{
	json_t *rows = json_array();
	const json_t *effect;
	size_t index;

	json_array_foreach(effects, index, effect) {
		json_array_append_new(rows, json_pack("[ss]", text_at(effect, "name"),
						      text_at(effect, "description")));
		json_array_append_new(rows, json_pack("[no]", describe_options(effect)));
	}
	print_table(rows);
}

int command_effect(struct command *command)
{
	const char *name = command->words[0];

	if (name && !word_is_among(name, "list"))
		return send_content(command, TO_PICTURE, "effect", name, strlen(name));
	return command_run(command,
			   (struct rest_call){ { "GET", "/effects" }, .print = print_effects });
}

int command_takedown(struct command *command)
{
	return command_run(command, (struct rest_call){ { "DELETE", "/show" } });
}

int command_clear(struct command *command)
{
	int status = command_move_pair_to_word(command, "layer");
	struct rest_call call = { { "DELETE", "/layers" }, command->words[0] };

	return status == EX_OK ? command_run(command, call) : status;
}
