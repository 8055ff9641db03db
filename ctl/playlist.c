/* The command playlist. */
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "ctl/roster.h"

#define DEFAULT_SECONDS "10"

static json_t *describe_turn(const json_t *playlist, size_t index)
{
	const json_t *current = json_object_get(playlist, "current");

	if (!json_is_integer(current) || (size_t)json_integer_value(current) != index)
		return json_null();
	if (!json_is_number(json_object_get(playlist, "seconds_left")))
		return json_string("now");

	json_t *left = duration_to_text(ceil(number_at(playlist, "seconds_left")));
	json_t *text = json_sprintf("now, %s left", json_string_value(left));

	json_decref(left);
	return text;
}

static void print_playlist(const json_t *playlist)
{
	const json_t *entries = json_object_get(playlist, "entries"), *entry;
	size_t index;

	if (json_array_size(entries) == 0) {
		log_info("The playlist is empty; `ledmatrixctl playlist set SCENE...` fills it.");
		return;
	}

	json_t *rows = json_pack("[[ssss]]", "ENTRY", "SCENE", "TIME", "SHOWING");
	json_array_foreach(entries, index, entry)
		json_array_append_new(rows,
				      json_pack("[isoo]", (int)index + 1, text_at(entry, "scene"),
						duration_to_text(number_at(entry, "seconds")),
						describe_turn(playlist, index)));
	print_table(rows);
	if (!json_is_true(json_object_get(playlist, "running")))
		print_line("It is stopped; `ledmatrixctl playlist start` starts it.");
}

static const struct roster playlist = {
	.path = "/playlist",
	.list_key = "entries",
	.item = "entry",
	.name_key = "scene",
	.method = "PATCH",
	.remove_usage = "remove N|SCENE...",
	.suggested_verbs =
		(const char *const[]){ "list", "add", "start", "stop", "next", "previous", NULL },
	.print = print_playlist,
};

static bool looks_like_time(const char *word)
{
	return word && (isdigit((unsigned char)*word) || *word == '.') && !strpbrk(word, ":=");
}

/* Takes SCENE, SCENE TIME, SCENE:TIME or SCENE=TIME, and moves *@words past it. */
static int take_entry(const char ***words, const json_t *scenes, const char *seconds,
		      json_t *entries)
{
	const char *word = *(*words)++, *next = **words;
	size_t length = strcspn(word, ":=");

	if (word[length]) {
		seconds = word + length + 1;
	} else if (looks_like_time(next) && !roster_has_scene(scenes, next)) {
		seconds = *(*words)++;
	} else if (looks_like_time(next) && !seconds) {
		return fail(EX_USAGE,
			    "\"%s\" is a scene, but may be the time of \"%.80s\"; write each as "
			    "SCENE:TIME, or give seconds=TIME",
			    next, word);
	}
	if (json_array_append_new(entries, json_pack("{ss% ss}", "scene", word, length, "seconds",
						     seconds ? seconds : DEFAULT_SECONDS)) < 0)
		return fail(EX_DATAERR, "the entry \"%.80s\" is not valid UTF-8", word);
	return EX_OK;
}

static int take_entries(struct command *command, const char *usage, json_t *entries)
{
	json_t *scenes = NULL;

	if (command->word_count == 0)
		return command_fail_usage(command, usage);

	char *seconds = command_take_pair(command, "seconds", NULL);
	int status = command_fetch(command, "/scenes", &scenes);

	for (const char **words = command->words; status == EX_OK && *words;)
		status = take_entry(&words, scenes, seconds, entries);
	json_decref(scenes);
	free(seconds);
	return status;
}

static int set(struct command *command)
{
	if (roster_is_given_file(command))
		return roster_load(command, &playlist);

	json_t *entries = json_array();
	int status = take_entries(command, "set SCENE [TIME]...", entries);

	if (status == EX_OK)
		status = roster_store(command, &playlist, "PUT", entries);
	json_decref(entries);
	return status;
}

static int add(struct command *command)
{
	json_t *entries = json_array();
	int status = take_entries(command, "add SCENE [TIME]...", entries);

	if (status == EX_OK)
		status = roster_append(command, &playlist, entries);
	json_decref(entries);
	return status;
}

static json_t *mention_set(const char *detail)
{
	if (!strstr(detail, "the playlist is empty"))
		return NULL;
	return json_string("the playlist is empty; `ledmatrixctl playlist set SCENE...` fills it");
}

static int patch(struct command *command, const char *verb, const char *key, const char *value)
{
	struct request request = { "PATCH", playlist.path, .reword = mention_set };

	if (command->word_count > 0)
		return command_fail_usage(command, verb);
	json_object_set_new(command->pairs, key, json_string(value));
	return command_run(command, (struct rest_call){ request, .print = playlist.print });
}

static int start(struct command *command)
{
	return patch(command, "start", "running", "true");
}

static int stop(struct command *command)
{
	return patch(command, "stop", "running", "false");
}

static int next(struct command *command)
{
	return patch(command, "next", "skip", "1");
}

static int previous(struct command *command)
{
	return patch(command, "previous", "skip", "-1");
}

int command_playlist(struct command *command)
{
	static const struct verb verbs[] = {
		{ "set", set },
		{ "add append", add },
		{ "start play run resume on", start },
		{ "stop pause off", stop },
		{ "next skip", next },
		{ "previous prev back", previous },
		{ 0 },
	};

	return roster_run(command, &playlist, verbs);
}
