#include "ctl/flag.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

#include "ctl/reading.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

enum option {
	OPTION_URL,
	OPTION_TOKEN,
	OPTION_TIMEOUT,
	OPTION_JSON, /* this and the following take no value */
	OPTION_HELP,
	OPTION_VERSION,
	OPTION_COUNT,
};

static const char *const option_names[] = { "url", "token", "timeout", "json", "help", "version" };

/* --NAME or --NAME=VALUE, and the arguments after it, which end with NULL. */
struct flag {
	char name[KEY_NAME_SIZE];
	const char *value;
	char ***rest;
};

bool flag_is_one(const char *argument)
{
	return strncmp(argument, "--", 2) == 0 && isalpha((unsigned char)argument[2]);
}

/* OPTION_COUNT if there is none of this name. */
static enum option find_option(const char *name)
{
	enum option option = 0;

	while (option < OPTION_COUNT && strcmp(name, option_names[option]) != 0)
		option++;
	return option;
}

static int take_option(struct invocation *invocation, enum option option, const struct flag *flag)
{
	const char *value = flag->value;

	if (option >= OPTION_JSON) {
		invocation->json |= option == OPTION_JSON;
		invocation->help |= option == OPTION_HELP;
		invocation->version |= option == OPTION_VERSION;
		return value ? fail(EX_USAGE, "--%s takes no value", flag->name) : EX_OK;
	}
	if (!value && !**flag->rest)
		return fail(EX_USAGE, "--%s needs a value", flag->name);
	if (!value)
		value = *(*flag->rest)++;

	if (option == OPTION_TIMEOUT)
		return reading_option("--timeout", value, UNIT_SECONDS, 86400,
				      &invocation->timeout_seconds);
	if (option == OPTION_URL)
		invocation->url = value;
	else
		invocation->token = value;
	return EX_OK;
}

/* The command's own key, for its help. Before the command is known, that of any will do. */
static const struct key *find_key(const struct command_type *type, const char *name)
{
	const struct key *own = type ? key_find(type->keys, name) : NULL;

	return own ? own : key_find(KEYS_ALL, name);
}

/* Among the options, and the keys of @type or else of all commands. */
static const char *nearest_flag(const struct command_type *type, const char *name)
{
	const char *names[OPTION_COUNT + KEYS_MAX];
	size_t count = OPTION_COUNT;

	memcpy(names, option_names, sizeof(option_names));
	for (const struct key *key = NULL; (key = key_next(type ? type->keys : KEYS_ALL, key));)
		names[count++] = key->name;
	return string_nearest(name, names, count);
}

/* Only the daemon knows a chip's settings, so set takes all but a mistyped option. */
static int check_flag(const struct command_type *type, const char *name)
{
	bool takes_all = type && type->other_keys == ALL_GO_TO_DAEMON;
	const char *nearest = nearest_flag(type, name);

	if (key_find(type && !takes_all ? type->keys : KEYS_ALL, name))
		return EX_OK;
	if (takes_all && (!nearest || find_option(nearest) == OPTION_COUNT))
		return EX_OK;
	if (type && key_find(KEYS_ALL, name))
		return fail(EX_USAGE, "--%s is not for %s; see `ledmatrixctl help %s`", name,
			    type->name, type->name);
	if (nearest)
		return fail(EX_USAGE, "unknown option \"--%s\"; did you mean --%s?", name, nearest);
	return fail(EX_USAGE, "unknown option \"--%s\"; see `ledmatrixctl help%s%s`", name,
		    type ? " " : "", type ? type->name : "");
}

/* In `notify --urgent no entry`, "no" begins the text. In `text Hi --persist no`, it does not. */
static bool is_value_of_switch(const struct invocation *invocation, const char *next)
{
	const struct command_type *type = invocation->type;

	if (strcmp(next, "true") == 0 || strcmp(next, "false") == 0)
		return true;
	return type && invocation->word_count >= type->literal_words && reading_switch(next) >= 0;
}

/* In `text Hi --ttl 5 minutes`, the unit would silently join the text. */
static int check_unit(const char *name, const char *value, const char *next)
{
	char *whole = memory_format("%s %s", value, next ? next : "");
	bool is_time = next && isalpha((unsigned char)*next) &&
		       !isnan(quantity_read(whole, UNIT_SECONDS).number);

	if (is_time)
		log_error("\"%s\" may be one time, or a number and a word; write --%s '%s' or "
			  "--%s=%s",
			  whole, name, whole, name, value);
	free(whole);
	return is_time ? EX_USAGE : EX_OK;
}

static int take_key(struct invocation *invocation, const struct flag *flag)
{
	const struct key *key = find_key(invocation->type, flag->name);
	const char *next = **flag->rest, *value = flag->value;
	char name[KEY_NAME_SIZE];
	bool has_next =
		next && !flag_is_one(next) && strcmp(next, "--") != 0 && strcmp(next, "-h") != 0;

	if (key && !key->value)
		has_next = has_next && is_value_of_switch(invocation, next);
	else if (!key)
		has_next = has_next && !key_split(next, name);

	if (!value && has_next) {
		value = *(*flag->rest)++;
		if (key && key->value && strcmp(key->value, "TIME") == 0 &&
		    check_unit(key->name, value, **flag->rest) != EX_OK)
			return EX_USAGE;
	}
	if (!value && key && key->value)
		return fail(EX_USAGE, "--%s needs a value: %s", key->name, key->meaning);
	return invocation_set_pair(invocation->pairs, flag->name, value ? value : "true");
}

static int take_denial(struct invocation *invocation, const char *name, const struct flag *flag)
{
	const struct key *key = find_key(invocation->type, name);
	int status = check_flag(invocation->type, name);

	if (status != EX_OK)
		return status;
	if (key && key->value)
		return fail(EX_USAGE, "--%s is not true or false, but needs a value: %s", name,
			    key->meaning);
	if (flag->value)
		return fail(EX_USAGE, "give %s=%.80s or --no-%s, not both in one", name,
			    flag->value, name);
	return invocation_set_pair(invocation->pairs, name, "false");
}

int flag_take(struct invocation *invocation, const char *argument, char ***rest)
{
	size_t length = strcspn(argument, "=");
	struct flag flag = { .value = argument[length] ? argument + length + 1 : NULL,
			     .rest = rest };

	if (!key_spell(argument + 2, length - 2, flag.name))
		return fail(EX_USAGE, "unknown option \"%.80s\"; put -- before such a text",
			    argument);
	if (find_option(flag.name) < OPTION_COUNT)
		return take_option(invocation, find_option(flag.name), &flag);
	if (strcmp(flag.name, "off") == 0)
		return take_denial(invocation, "on", &flag);
	if (strncmp(flag.name, "no_", strlen("no_")) == 0)
		return take_denial(invocation, flag.name + strlen("no_"), &flag);

	int status = check_flag(invocation->type, flag.name);
	return status == EX_OK ? take_key(invocation, &flag) : status;
}

int flag_check_early_keys(const struct invocation *invocation)
{
	const char *key;
	json_t *value;

	json_object_foreach(invocation->pairs, key, value) {
		if (check_flag(invocation->type, key) != EX_OK)
			return EX_USAGE;
	}
	return EX_OK;
}
