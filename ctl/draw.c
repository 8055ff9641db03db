/* The commands text, show, effect and clear. */
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "ctl/command.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

static int put_layer(struct command *command, const char *type, const void *body, size_t length)
{
	char *layer = command_take_pair(command, "layer", DEFAULT_LAYER);
	struct request request = { "PUT", "/layers", NULL, type, body, length };
	int status = command_run(command, (struct rest_call){ request, layer });

	free(layer);
	return status;
}

static int put_content(struct command *command, const char *key, const char *text, size_t length)
{
	json_t *content = json_pack("{ss%}", key, text, length);

	if (!content)
		return fail(EX_DATAERR,
			    "invalid UTF-8 at byte %zu of the %s; convert it with iconv",
			    string_valid_length(text, length), key);

	char *body = json_to_text(content);
	int status = put_layer(command, "application/json", body, strlen(body));

	free(body);
	json_decref(content);
	return status;
}

static int read_all(int descriptor, const char *name, struct buffer *contents)
{
	ssize_t length;

	while ((length = buffer_read(contents, descriptor)) > 0) {
		if (contents->length > LIMIT_BODY_BYTES)
			return fail(EX_DATAERR, "%s has more than the limit of %d MiB", name,
				    LIMIT_BODY_BYTES >> 20);
	}
	return length < 0 ? fail(EX_NOINPUT, "cannot read %s: %s", name, strerror(errno)) : EX_OK;
}

/* @path may be "-", or a pipe. */
static int read_input(const char *path, struct buffer *contents)
{
	if (strcmp(path, "-") == 0)
		return read_all(STDIN_FILENO, "standard input", contents);

	int descriptor = open(path, O_RDONLY | O_CLOEXEC);
	if (descriptor < 0)
		return fail(EX_NOINPUT, "cannot open %s: %s", path, strerror(errno));

	int status = read_all(descriptor, path, contents);
	close(descriptor);
	return status;
}

int command_text(struct command *command)
{
	const char *text = command->words[0];
	struct buffer input = { 0 };

	if (strcmp(text, "-") != 0)
		return put_content(command, "text", text, strlen(text));

	int status = read_input(text, &input);
	if (status == EX_OK)
		status = put_content(command, "text", (const char *)input.bytes, input.length);
	free(input.bytes);
	return status;
}

int command_show(struct command *command)
{
	const char *path = command->words[0];
	struct buffer input = { 0 };
	int status = read_input(path, &input);

	if (status == EX_OK && input.length == 0)
		status = fail(EX_DATAERR, "%s is empty; give an image or raw pixels", path);
	/* With octet-stream, an image of just the right length would be taken for raw pixels. */
	if (status == EX_OK)
		status = put_layer(command, "image/*", input.bytes, input.length);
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

	if (name)
		return put_content(command, "effect", name, strlen(name));
	return command_run(command,
			   (struct rest_call){ { "GET", "/effects" }, .print = print_effects });
}

int command_clear(struct command *command)
{
	static const char key[] = "layer="; /* accepted, since the other commands take layer=NAME */
	const char *layer = command->words[0];

	if (layer && strncmp(layer, key, strlen(key)) == 0)
		layer += strlen(key);
	return command_run(command, (struct rest_call){ { "DELETE", "/layers" }, layer });
}
