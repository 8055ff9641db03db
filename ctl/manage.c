/* The commands value, test and names. */
#include <string.h>

#include "ctl/input.h"
#include "daemon/base/memory.h"

static void print_value(const json_t *value)
{
	char *text = value_to_text(json_object_get(value, "value"));

	print_line("%s", text);
	free(text);
}

static void print_values(const json_t *values)
{
	json_t *rows = json_array();
	const json_t *value;
	size_t index;

	json_array_foreach(values, index, value)
		json_array_append_new(rows, json_pack("[sO?]", text_at(value, "name"),
						      json_object_get(value, "value")));
	print_table(rows);
}

static int put_value(struct command *command, const char *name, const char *text, size_t length)
{
	/* In the query it is never taken for JSON. */
	if (json_object_set_new(command->pairs, "value", json_stringn(text, length)) < 0)
		return fail(EX_DATAERR, "the value is not valid UTF-8; convert it with iconv");
	return command_run(command, (struct rest_call){ { "PUT", "/values" }, name });
}

static int put_piped_value(struct command *command, const char *name)
{
	struct buffer input = { 0 };
	int status = input_read("-", &input);

	while (input.length > 0 && strchr("\r\n", input.bytes[input.length - 1]))
		input.length--;
	if (status == EX_OK)
		status = put_value(command, name, (const char *)input.bytes, input.length);
	free(input.bytes);
	return status;
}

/* As in `value inside=21`, since no name has a "=". */
static int put_pair_as_value(struct command *command, const char *pair)
{
	size_t length = strcspn(pair, "=");
	char *name = memory_format("%.*s", (int)length, pair);
	int status = put_value(command, name, pair + length + 1, strlen(pair + length + 1));

	free(name);
	return status;
}

int command_value(struct command *command)
{
	const char *name = command->words[0], *text = command->words[1];
	struct rest_call call = { { "GET", "/values" },
				  name,
				  .print = name ? print_value : print_values };

	if (name && !text && strchr(name, '='))
		return put_pair_as_value(command, name);
	if (!text)
		return command_run(command, call);
	if (strcmp(text, "-") == 0)
		return put_piped_value(command, name);
	return put_value(command, name, text, strlen(text));
}

static const char *const faults[] = { "open", "short" };

static int judge_test(const json_t *result)
{
	for (size_t i = 0; i < ARRAY_LENGTH(faults); i++) {
		if (json_array_size(json_object_get(result, faults[i])) > 0)
			return EXIT_BROKEN_LEDS;
	}
	return EX_OK;
}

static void print_test(const json_t *result)
{
	const json_t *led;
	size_t index;

	if (judge_test(result) == EX_OK)
		print_line("No LED is open or short.");
	for (size_t i = 0; i < ARRAY_LENGTH(faults); i++) {
		json_array_foreach(json_object_get(result, faults[i]), index, led)
			print_line("LED %g at x=%g y=%g is %s", number_at(led, "led"),
				   number_at(led, "x"), number_at(led, "y"), faults[i]);
	}
}

int command_test(struct command *command)
{
	return command_run(
		command,
		(struct rest_call){
			{ "POST", "/chips" }, command->words[0], "/test", print_test, judge_test });
}

static void print_names(const json_t *list)
{
	const json_t *entry;
	size_t index;

	json_array_foreach(list, index, entry)
		print_line("%s", text_at(entry, "name"));
}

int command_names(struct command *command)
{
	static const char *const kinds[] = { "chips",  "effects", "fonts", "icons",
					     "layers", "scenes",  "values" };
	int kind = invocation_choose(command->words[0], "list", kinds, ARRAY_LENGTH(kinds));
	char path[16];

	if (kind < 0)
		return EX_USAGE;
	snprintf(path, sizeof(path), "/%s", kinds[kind]);
	return command_run(command, (struct rest_call){ { "GET", path }, .print = print_names });
}
