#include "ctl/rule.h"

#include <ctype.h>
#include <string.h>

#include "ctl/reading.h"
#include "ctl/roster.h"
#include "daemon/base/memory.h"

#define USAGE "add TIME [DAYS] on|off|brightness N|scene NAME|playlist"

struct parser {
	const char **words; /* those that are left */
	json_t *scenes;
	json_t *keys; /* the command's pairs, to which the words are added */
	bool on_before_days;
};

static int put(struct parser *parser, const char *key, const char *value)
{
	if (json_object_get(parser->keys, key))
		return fail(EX_USAGE, "the rule has both %s=%.80s and %s=%.80s; give one", key,
			    text_at(parser->keys, key), key, value);
	return invocation_set_pair(parser->keys, key, value);
}

/* Only tells days from other words. The daemon reads them. */
static bool looks_like_days(const char *word)
{
	char start[4];

	snprintf(start, sizeof(start), "%s", word ? word : "");
	return word_is_among(start, "mon tue wed thu fri sat sun wee dai eve wor");
}

/* Several words are one list, as in "mon wed" or "monday to friday". */
static int add_days(struct parser *parser, const char *word)
{
	const char *before = text_at(parser->keys, "days");
	char *days = memory_format("%s%s%s", before, *before ? " " : "", word);
	int status = invocation_set_pair(parser->keys, "days", days);

	free(days);
	return status;
}

static int take_time(struct parser *parser, const char *word)
{
	const char *next = *parser->words;
	bool has_half = next && word_is_among(next, "am pm a.m. p.m.");
	char *time = memory_format("%s%s%s", word, has_half ? " " : "", has_half ? next : "");
	int status = put(parser, "time", time);

	parser->words += has_half;
	free(time);
	return status;
}

static int take_playlist(struct parser *parser)
{
	const char *next = *parser->words ? *parser->words : "";
	bool stops = word_is_among(next, "stop off false no");

	parser->words += stops || word_is_among(next, "start on true yes");
	return put(parser, "playlist", stops ? "false" : "true");
}

/* A scene may be given by its name alone, unless that is also a word of the rule. */
static int take_scene(struct parser *parser, const char *word)
{
	const char *other = NULL;

	if (word_is_among(word, "on off playlist"))
		other = "the action, write on=true, on=false or playlist=true";
	else if (looks_like_days(word))
		other = "days, write days=DAYS";
	else if (isdigit((unsigned char)*word))
		other = "the time, write time=TIME";
	if (other)
		return fail(EX_USAGE, "\"%s\" is also a scene; for that, write scene=%s; for %s",
			    word, word, other);
	return put(parser, "scene", word);
}

static int take_word(struct parser *parser)
{
	const char *word = *parser->words++, *next = *parser->words;
	char name[KEY_NAME_SIZE];

	if (next && word_is_among(word, "scene brightness days") &&
	    key_spell(word, strlen(word), name))
		return put(parser, name, *parser->words++);
	if (roster_has_scene(parser->scenes, word))
		return take_scene(parser, word);
	if (word_is_among(word, "on off")) {
		bool on = word_is_among(word, "on");

		parser->on_before_days |= on && looks_like_days(next);
		return put(parser, "on", on ? "true" : "false");
	}
	if (word_is_among(word, "playlist"))
		return take_playlist(parser);
	if (next && word_is_among(word, "at every"))
		return EX_OK;
	if (word_is_among(word, "day"))
		return add_days(parser, "daily");
	if (looks_like_days(word) ||
	    (word_is_among(word, "to through and") && looks_like_days(next)))
		return add_days(parser, word);
	if (!json_object_get(parser->keys, "time") &&
	    (isdigit((unsigned char)*word) || word_is_among(word, "noon midnight")))
		return take_time(parser, word);
	return fail(EX_USAGE,
		    "\"%.80s\" is no day, action or saved scene; use: ledmatrixctl schedule " USAGE,
		    word);
}

static int check_whole(const struct parser *parser, const struct command *command)
{
	const json_t *keys = parser->keys;
	bool does_more = json_object_get(keys, "scene") || json_object_get(keys, "playlist") ||
			 json_object_get(keys, "brightness");

	if (!json_object_get(keys, "time") || !(does_more || json_object_get(keys, "on")))
		return command_fail_usage(command, USAGE);
	if (does_more && parser->on_before_days)
		return fail(EX_USAGE, "\"on\" before the days may turn the sign on, or only name "
				      "them; write on=true, or leave it out");
	return EX_OK;
}

int rule_take(struct command *command, json_t *rule)
{
	struct parser parser = { command->words, .keys = command->pairs };
	int status = command_fetch(command, "/scenes", &parser.scenes);

	while (status == EX_OK && *parser.words)
		status = take_word(&parser);
	if (status == EX_OK)
		status = check_whole(&parser, command);
	for (const struct key *key = NULL; (key = key_next(KEYS_RULE, key));) {
		json_object_set(rule, key->name, json_object_get(command->pairs, key->name));
		json_object_del(command->pairs, key->name);
	}
	json_decref(parser.scenes);
	return status;
}
