/* The commands set, value, scene, test and names. */
#include "ctl/command.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

int command_set(struct command *command)
{
	char *chip = command_take_pair(command, "chip", NULL);
	char *layer = command_take_pair(command, "layer", NULL);
	bool changes = json_object_size(command->pairs) > 0;
	struct rest_call call = { { changes ? "PATCH" : "GET", "/settings" },
				  .print = print_pairs };
	int status;

	if (chip) {
		call.request.path = "/chips";
		call.name = chip;
		call.ending = "/settings";
	} else if (layer) {
		call.request.path = "/layers";
		call.name = layer;
	}
	if (chip && layer)
		status = fail(EX_USAGE, "give chip=NAME or layer=NAME, not both");
	else
		status = command_run(command, call);
	free(layer);
	free(chip);
	return status;
}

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

int command_value(struct command *command)
{
	const char *name = command->words[0], *text = command->words[1];
	struct rest_call call = { { "GET", "/values" },
				  name,
				  .print = name ? print_value : print_values };

	if (!text)
		return command_run(command, call);

	/* In the query it is never taken for JSON. */
	if (json_object_set_new(command->pairs, "value", json_string(text)) < 0)
		return fail(EX_DATAERR, "the value is not valid UTF-8; convert it with iconv");
	return command_run(command, (struct rest_call){ { "PUT", "/values" }, name });
}

static json_t *scene_row(const json_t *scene, bool with_title)
{
	bool current = json_is_true(json_object_get(scene, "current"));
	char layers[512] = "";
	const json_t *name;
	size_t index;

	json_array_foreach(json_object_get(scene, "layer_names"), index, name) {
		if (json_is_string(name))
			string_append(layers, sizeof(layers), "%s%s", index ? ", " : "",
				      json_string_value(name));
	}
	return json_pack("[sso o*]", text_at(scene, "name"), current ? "yes" : "no",
			 json_text_or_null(layers),
			 with_title ? json_text_or_null(text_at(scene, "title")) : NULL);
}

static void print_scenes(const json_t *scenes)
{
	const json_t *scene;
	size_t index;

	if (json_array_size(scenes) == 0) {
		log_info("There are no scenes; `ledmatrixctl scene save NAME` keeps what is "
			 "showing.");
		return;
	}

	bool any_title = false;

	json_array_foreach(scenes, index, scene)
		any_title |= *text_at(scene, "title") != '\0';

	json_t *rows =
		json_pack("[[sss s*]]", "SCENE", "SHOWING", "LAYERS", any_title ? "TITLE" : NULL);
	json_array_foreach(scenes, index, scene)
		json_array_append_new(rows, scene_row(scene, any_title));
	print_table(rows);
}

int command_scene(struct command *command)
{
	static const char *const verbs[] = { "list", "show", "save", "delete" };
	static const struct rest_call calls[] = {
		{ { "GET", "/scenes" }, .print = print_scenes },
		{ { "POST", "/scenes" }, .ending = "/show" },
		{ { "PUT", "/scenes" } },
		{ { "DELETE", "/scenes" } },
	};
	const char *verb = command->words[0] ? command->words[0] : verbs[0];
	int index = invocation_choose(verb, "scene command", verbs, ARRAY_LENGTH(verbs));

	if (index < 0)
		return EX_USAGE;

	struct rest_call call = calls[index];
	call.name = command->words[1];
	if ((index > 0) != (call.name != NULL))
		return fail(EX_USAGE, "usage: ledmatrixctl scene %s%s", verb, index ? " NAME" : "");
	return command_run(command, call);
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
	char path[16];

	if (invocation_choose(command->words[0], "list", kinds, ARRAY_LENGTH(kinds)) < 0)
		return EX_USAGE;
	snprintf(path, sizeof(path), "/%s", command->words[0]);
	return command_run(command, (struct rest_call){ { "GET", path }, .print = print_names });
}
