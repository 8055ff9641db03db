#include "ctl/command.h"

#include <string.h>

#include "ctl/reading.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

static void warn_of_missing(const json_t *missing)
{
	char names[256] = "";
	const json_t *name;
	size_t index;

	json_array_foreach(missing, index, name)
		string_append(names, sizeof(names), "%s\"%s\"",
			      string_list_separator(index, json_array_size(missing)),
			      json_is_string(name) ? json_string_value(name) : "");
	if (*names)
		log_warning("the sign has no font or icon for %s", names);
}

static void print_answer(const struct command *command, const struct rest_call *call,
			 json_t *answer)
{
	const json_t *hidden = json_object_get(answer, "hidden");

	if (hidden)
		log_warning("this cannot be seen: %s", text_at(hidden, "detail"));
	warn_of_missing(json_object_get(answer, "missing"));
	if (command->invocation->json) {
		print_json(answer ? answer : json_null());
	} else if (call->print) {
		json_object_del(answer, "hidden");
		call->print(answer);
	}
}

int command_run(struct command *command, struct rest_call call)
{
	struct request *request = &call.request;
	struct problem problem;
	json_t *answer;

	/* A name such as "" or ".." would address the whole collection, or a different one. */
	if (call.name &&
	    !string_check_name(call.name, "layer, chip, scene, icon or value", &problem))
		return fail(EX_DATAERR, "%s", problem.detail);
	if (strcmp(request->method, "GET") != 0 && !json_object_get(command->pairs, "wait"))
		json_object_set_new(command->pairs, "wait", json_string("true"));

	/* The answer comes when the fade has ended. The daemon checks the value. */
	double fade_ms =
		quantity_read(text_at(command->pairs, "transition_ms"), UNIT_MILLISECONDS).number;
	if (fade_ms > 0 && fade_ms <= LIMIT_TRANSITION_MS)
		command->remote.peer.timeout_ms += (long)fade_ms;

	char *path = memory_format("%s%s%s%s", request->path, call.name ? "/" : "",
				   call.name ? call.name : "", call.ending ? call.ending : "");
	request->path = path;
	request->query = command->pairs;

	int status = remote_call(&command->remote, request, &answer);
	if (call.answer)
		*call.answer = json_incref(answer);
	else if (status == EX_OK)
		print_answer(command, &call, answer);
	if (status == EX_OK && call.judge)
		status = call.judge(answer);
	json_decref(answer);
	free(path);
	return status;
}

char *command_take_pair(struct command *command, const char *key, const char *otherwise)
{
	const char *given = json_string_value(json_object_get(command->pairs, key));
	char *value = memory_copy_text(given ? given : otherwise);

	json_object_del(command->pairs, key);
	return value;
}

int command_move_pair_to_word(struct command *command, const char *key)
{
	const char *value = json_string_value(json_object_get(command->pairs, key));

	if (!value)
		return EX_OK;
	if (command->word_count > 0)
		return fail(EX_USAGE, "give \"%.80s\" or %s=%.80s, not both", command->words[0],
			    key, value);
	buffer_append(&command->text, value, strlen(value));
	command->words[command->word_count++] = (const char *)command->text.bytes;
	json_object_del(command->pairs, key);
	return EX_OK;
}

int command_fetch(const struct command *command, const char *path, json_t **answer)
{
	return remote_call(&command->remote, &(struct request){ "GET", path }, answer);
}

int command_fetch_on(const struct command *command, bool *on)
{
	json_t *settings = NULL;
	int status = command_fetch(command, "/settings", &settings);

	*on = json_is_true(json_object_get(settings, "on"));
	json_decref(settings);
	return status;
}

bool command_take_word(struct command *command, const char *names)
{
	if (command->word_count == 0 || !word_is_among(command->words[0], names))
		return false;
	memmove(command->words, command->words + 1,
		command->word_count-- * sizeof(*command->words));
	return true;
}

int command_fail_verb(const struct command *command, const char *const *verbs)
{
	const char *name = command->invocation->type->name, *word = command->words[0];
	size_t count = 0;

	while (verbs[count])
		count++;

	const char *nearest = string_nearest(word, verbs, count);
	if (nearest)
		return fail(EX_USAGE, "unknown %s command \"%.80s\"; did you mean %s?", name, word,
			    nearest);
	return fail(EX_USAGE, "unknown %s command \"%.80s\"; see `ledmatrixctl help %s`", name,
		    word, name);
}

int command_fail_usage(const struct command *command, const char *usage)
{
	return fail(EX_USAGE, "usage: ledmatrixctl %s %s", command->invocation->type->name, usage);
}
