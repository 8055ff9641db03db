/* The command scene. */
#include "ctl/command.h"
#include "daemon/base/strings.h"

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

static int list(struct command *command)
{
	if (command->word_count > 0)
		return command_fail_usage(command, "list");
	return command_run(command,
			   (struct rest_call){ { "GET", "/scenes" }, .print = print_scenes });
}

static int call_on_scene(struct command *command, const char *usage, const char *method,
			 const char *ending)
{
	if (command->word_count != 1)
		return command_fail_usage(command, usage);
	return command_run(command,
			   (struct rest_call){ { method, "/scenes" }, command->words[0], ending });
}

static int save(struct command *command)
{
	const char *brightness = text_at(command->pairs, "brightness");

	/* In a query, the daemon takes "+10" for 10. */
	if (*brightness == '+')
		return fail(
			EX_DATAERR,
			"brightness: \"%.60s\" is a step, but a scene keeps a level from 0 to 100",
			brightness);
	return call_on_scene(command, "save NAME", "PUT", NULL);
}

int command_scene(struct command *command)
{
	static const char *const suggested_verbs[] = { "list", "show", "save", NULL };

	if (command->word_count == 0 || command_take_word(command, "list ls"))
		return list(command);
	if (command_take_word(command, "delete remove rm"))
		return call_on_scene(command, "delete NAME", "DELETE", NULL);
	if (command_take_word(command, "save"))
		return save(command);
	if (command_take_word(command, "show load") || command->word_count == 1)
		return call_on_scene(command, "show NAME", "POST", "/show");
	return command_fail_verb(command, suggested_verbs);
}
