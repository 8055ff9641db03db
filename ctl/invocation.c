#include "ctl/invocation.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define DEFAULT_URL "http://127.0.0.1:8420"
#define DEFAULT_TIMEOUT_SECONDS 10

enum option {
	OPTION_URL,
	OPTION_TOKEN,
	OPTION_TIMEOUT,
	OPTION_FORMAT,
	OPTION_FPS,
	OPTION_JSON, /* this and the following take no value */
	OPTION_HELP,
	OPTION_VERSION,
};

static const char *const option_names[] = {
	"--url", "--token", "--timeout", "--format", "--fps", "--json", "--help", "--version",
};

int invocation_choose(const char *word, const char *what, const char *const *choices, size_t count)
{
	char all[256] = "";

	for (size_t i = 0; i < count; i++) {
		if (strcmp(word, choices[i]) == 0)
			return (int)i;
		string_append(all, sizeof(all), "%s%s", string_list_separator(i, count),
			      choices[i]);
	}

	const char *nearest = string_nearest(word, choices, count);
	if (nearest)
		return fail(-1, "unknown %s \"%.80s\"; did you mean %s?", what, word, nearest);
	return fail(-1, "unknown %s \"%.80s\"; use %s", what, word, all);
}

static int read_number(enum option option, const char *text, double most, double *number)
{
	const double least = 0.01;
	char *end;

	*number = strtod(text, &end);
	if (!*end && *number >= least && *number <= most)
		return EX_OK;
	return fail(EX_USAGE, "%s must be a number from %g to %g, not \"%s\"", option_names[option],
		    least, most, text);
}

static int take_value(struct invocation *invocation, enum option option, const char *value)
{
	if (!value)
		return fail(EX_USAGE, "%s needs a value", option_names[option]);
	if (option == OPTION_TIMEOUT)
		return read_number(option, value, 86400, &invocation->timeout_seconds);
	if (option == OPTION_FPS)
		return read_number(option, value, 1000, &invocation->fps);

	if (option == OPTION_URL)
		invocation->url = value;
	else if (option == OPTION_TOKEN)
		invocation->token = value;
	else
		invocation->format = value;
	return EX_OK;
}

/* Moves *@rest past the value, if that is an argument of its own. */
static int take_option(struct invocation *invocation, const char *argument, char ***rest)
{
	const char *equals = strchr(argument, '=');
	char *name = memory_format("%.*s", (int)strcspn(argument, "="), argument);
	int option = invocation_choose(name, "option", option_names, ARRAY_LENGTH(option_names));

	free(name);
	if (option < 0)
		return EX_USAGE;
	if (option < OPTION_JSON && equals)
		return take_value(invocation, (enum option)option, equals + 1);
	if (option < OPTION_JSON)
		return take_value(invocation, (enum option)option, *(*rest)++);
	if (equals)
		return fail(EX_USAGE, "%s takes no value", option_names[option]);

	invocation->json |= option == OPTION_JSON;
	invocation->help |= option == OPTION_HELP;
	invocation->version |= option == OPTION_VERSION;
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
	bool takes_options = true;
	int status = EX_OK;

	*invocation = (struct invocation){
		.url = variable("LEDMATRIX_URL", DEFAULT_URL),
		.token = variable("LEDMATRIX_TOKEN", NULL),
		.timeout_seconds = DEFAULT_TIMEOUT_SECONDS,
		.words = argv + 1,
	};
	for (char **rest = argv + 1; status == EX_OK && rest < argv + argc;) {
		char *argument = *rest++;

		if (takes_options && strcmp(argument, "--") == 0)
			takes_options = false;
		else if (takes_options && strcmp(argument, "-h") == 0)
			invocation->help = true;
		else if (takes_options && strncmp(argument, "--", 2) == 0)
			status = take_option(invocation, argument, &rest);
		else
			invocation->words[invocation->word_count++] = argument;
	}
	invocation->command = invocation_take_word(invocation);
	return status;
}

const char *invocation_take_word(struct invocation *invocation)
{
	if (invocation->word_count == 0)
		return NULL;
	invocation->word_count--;
	return *invocation->words++;
}

int invocation_take_pairs(struct invocation *invocation, json_t *pairs)
{
	for (const char *word; (word = invocation_take_word(invocation));) {
		const char *equals = strchr(word, '=');

		if (!equals || equals == word)
			return fail(
				EX_USAGE,
				"\"%.80s\" is not KEY=VALUE; put quotes round a text with spaces",
				word);
		if (json_object_setn_new(pairs, word, (size_t)(equals - word),
					 json_string(equals + 1)) < 0)
			return fail(EX_DATAERR, "\"%.80s\" is not valid UTF-8", word);
	}
	return EX_OK;
}
