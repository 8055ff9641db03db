#include "ctl/invocation.h"

#include <string.h>

#include "ctl/flag.h"
#include "ctl/reading.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define DEFAULT_URL "http://127.0.0.1:8420"
#define DEFAULT_TIMEOUT_SECONDS 10

int invocation_choose(const char *word, const char *what, const char *const *choices, size_t count)
{
	char all[256] = "";

	for (size_t i = 0; i < count; i++) {
		if (strcasecmp(word, choices[i]) == 0)
			return (int)i;
		string_append(all, sizeof(all), "%s%s", string_list_separator(i, count),
			      choices[i]);
	}

	const char *nearest = string_nearest(word, choices, count);
	if (nearest)
		return fail(-1, "unknown %s \"%.80s\"; did you mean %s?", what, word, nearest);
	return fail(-1, "unknown %s \"%.80s\"; use %s", what, word, all);
}

int invocation_set_pair(json_t *pairs, const char *key, const char *value)
{
	if (json_object_set_new(pairs, key, json_string(value)) < 0)
		return fail(EX_DATAERR, "\"%s=%.80s\" is not valid UTF-8", key, value);
	return EX_OK;
}

static int take_command(struct invocation *invocation, const char *word, bool has_more)
{
	const char *first_word = NULL;
	char name[KEY_NAME_SIZE];

	invocation->command = word;
	invocation->type = catalog_find(word, &first_word);
	/* As in `gamma 2`, or `gamma`. */
	if (!invocation->type && key_spell(word, strlen(word), name) &&
	    key_find(KEYS_SETTINGS, name)) {
		invocation->type = catalog_find(has_more ? "set" : "get", NULL);
		first_word = word;
	}
	if (first_word)
		invocation->words[invocation->word_count++] = first_word;
	return invocation->type ? flag_check_early_keys(invocation) : EX_OK;
}

static int take_word(struct invocation *invocation, const char *word, const char *next)
{
	char name[KEY_NAME_SIZE];
	const char *value = key_split(word, name);

	/* After a command, -v is a text. Before one, it would be meant as "verbose". */
	if (invocation->command)
		invocation->words[invocation->word_count++] = word;
	else if (!next && word_is_among(word, "-v version"))
		invocation->version = true;
	else if (value)
		return invocation_set_pair(invocation->pairs, name, value);
	else
		return take_command(invocation, word, next && !flag_is_one(next));
	return EX_OK;
}

static const char *variable(const char *name, const char *otherwise)
{
	const char *value = getenv(name);

	return value && *value ? value : otherwise;
}

/* Not getopt, which would take the text "-5°C" for options. */
int invocation_parse(struct invocation *invocation, int argc, char **argv)
{
	int status = EX_OK;

	*invocation = (struct invocation){
		.url = variable("LEDMATRIX_URL", DEFAULT_URL),
		.token = variable("LEDMATRIX_TOKEN", NULL),
		.timeout_seconds = DEFAULT_TIMEOUT_SECONDS,
		.words = memory_new((size_t)argc + 1, sizeof(*invocation->words)),
		.words_before_dashes = SIZE_MAX,
		.pairs = json_object(),
	};
	for (char **rest = argv + 1; status == EX_OK && argc > 0 && *rest;) {
		bool takes_options = invocation->words_before_dashes == SIZE_MAX;
		const char *argument = *rest++;

		if (takes_options && strcmp(argument, "--") == 0)
			invocation->words_before_dashes = invocation->word_count;
		else if (takes_options && strcmp(argument, "-h") == 0)
			invocation->help = true;
		else if (takes_options && flag_is_one(argument))
			status = flag_take(invocation, argument, &rest);
		else
			status = take_word(invocation, argument, *rest);
	}
	if (!invocation->command && json_object_size(invocation->pairs) > 0)
		invocation->type = catalog_find("set", NULL);
	return status;
}

void invocation_clear(struct invocation *invocation)
{
	free(invocation->words);
	json_decref(invocation->pairs);
}
