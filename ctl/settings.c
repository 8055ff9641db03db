/* The commands set and get, and their short forms: on, off, toggle and brightness. */
#include <math.h>
#include <string.h>

#include "ctl/command.h"
#include "ctl/reading.h"
#include "daemon/base/memory.h"

#define FULL_BRIGHTNESS 100

/* Turns a brightness of +N or -N into the level that it leads to. */
static int resolve_step(struct command *command)
{
	const char *text = text_at(command->pairs, "brightness");
	json_t *settings = NULL;

	if (*text != '+' && *text != '-')
		return EX_OK;

	double step = quantity_read(text + 1, UNIT_PERCENT).number;

	if (!(step >= 0))
		return fail(EX_DATAERR, "brightness: a step is a number such as +10, not \"%.60s\"",
			    text);
	if (*text == '-')
		step = -step;

	int status = command_fetch(command, "/settings", &settings);
	double level = fmax(0, fmin(FULL_BRIGHTNESS, number_at(settings, "brightness") + step));

	json_object_set_new(command->pairs, "brightness", json_sprintf("%.6f", level));
	json_decref(settings);
	return status;
}

/* Where the settings are: those of the sign, or of the chip or layer that the pairs name. */
struct subject {
	struct rest_call call;
	char *chip, *layer;
};

/* Call subject_clear() afterwards, even on failure. */
static int subject_take(struct subject *subject, struct command *command)
{
	char *chip = command_take_pair(command, "chip", NULL);
	char *layer = command_take_pair(command, "layer", NULL);

	*subject = (struct subject){ { { "GET", "/settings" } }, chip, layer };
	if (chip && layer)
		return fail(EX_USAGE, "give chip=NAME or layer=NAME, not both");
	if (chip)
		subject->call = (struct rest_call){ { "GET", "/chips" }, chip, "/settings" };
	else if (layer)
		subject->call = (struct rest_call){ { "GET", "/layers" }, layer };
	return EX_OK;
}

static void subject_clear(struct subject *subject)
{
	free(subject->chip);
	free(subject->layer);
}

/* Changes the settings by the pairs. With none, it only reads them. */
static int apply(struct command *command, void (*print)(const json_t *settings),
		 int (*judge)(const json_t *settings))
{
	struct subject subject;
	int status = subject_take(&subject, command);

	if (json_object_size(command->pairs) > 0) {
		subject.call.request.method = "PATCH";
		subject.call.judge = judge;
	}
	subject.call.print = print;
	if (status == EX_OK && !subject.call.name)
		status = resolve_step(command);
	if (status == EX_OK)
		status = command_run(command, subject.call);
	subject_clear(&subject);
	return status;
}

/* Takes KEY VALUE as KEY=VALUE, and a last word "on" or "off" as it sounds. */
static int take_spaced_pairs(struct command *command)
{
	int status = EX_OK;

	for (size_t i = 0; status == EX_OK && i < command->word_count; i += 2) {
		const char *word = command->words[i], *value = command->words[i + 1];
		char name[KEY_NAME_SIZE];

		if (!value && word_is_among(word, "on off"))
			return invocation_set_pair(command->pairs, "on",
						   word_is_among(word, "on") ? "true" : "false");
		if (!key_spell(word, strlen(word), name))
			return fail(EX_USAGE, "\"%.80s\" is not KEY=VALUE", word);
		if (!value)
			return fail(EX_USAGE,
				    "\"%s\" is not KEY=VALUE; give it a value, or put quotes round "
				    "a value with spaces",
				    word);
		status = invocation_set_pair(command->pairs, name, value);
	}
	return status;
}

int command_set(struct command *command)
{
	int status = take_spaced_pairs(command);

	return status == EX_OK ? apply(command, print_pairs, NULL) : status;
}

static int print_setting(const struct command *command, json_t *settings, const char *word)
{
	const char **keys = memory_new(json_object_size(settings) + 1, sizeof(*keys)), *key;
	char name[KEY_NAME_SIZE];
	size_t count = 0;
	json_t *value;

	json_object_foreach(settings, key, value)
		keys[count++] = key;

	int index = invocation_choose(key_spell(word, strlen(word), name) ? name : word, "key",
				      keys, count);

	value = index < 0 ? NULL : json_object_get(settings, keys[index]);
	free(keys);
	if (!value)
		return EX_DATAERR;
	if (json_is_string(value) && !command->invocation->json)
		print_line("%s", json_string_value(value));
	else
		print_json(value);
	return EX_OK;
}

int command_get(struct command *command)
{
	json_t *settings = NULL;
	struct subject subject;

	if (!command->words[0])
		return apply(command, print_pairs, NULL);

	int status = subject_take(&subject, command);
	subject.call.answer = &settings;
	if (status == EX_OK)
		status = command_run(command, subject.call);
	if (status == EX_OK)
		status = print_setting(command, settings, command->words[0]);
	json_decref(settings);
	subject_clear(&subject);
	return status;
}

static int warn_if_at_zero(const json_t *settings)
{
	if (json_is_true(json_object_get(settings, "on")) && number_at(settings, "brightness") == 0)
		log_warning("the sign is on, but its brightness is 0");
	return EX_OK;
}

static int turn(struct command *command, bool on)
{
	json_object_set_new(command->pairs, "on", json_string(on ? "true" : "false"));
	return apply(command, NULL, warn_if_at_zero);
}

int command_on(struct command *command)
{
	return turn(command, true);
}

int command_off(struct command *command)
{
	return turn(command, false);
}

int command_toggle(struct command *command)
{
	bool on;
	int status = command_fetch_on(command, &on);

	return status == EX_OK ? turn(command, !on) : status;
}

static void print_brightness(const json_t *settings)
{
	print_line("%g", number_at(settings, "brightness"));
}

static int warn_if_off(const json_t *settings)
{
	if (json_is_false(json_object_get(settings, "on")))
		log_warning("this cannot be seen: the sign is off");
	return EX_OK;
}

int command_brightness(struct command *command)
{
	const char *level = command->words[0];

	if (level && word_is_among(level, "up down"))
		return fail(EX_USAGE, "say by how much, as in brightness +10 or brightness -10");
	/* By itself, transition_ms would change that setting. */
	if (!level && json_object_get(command->pairs, "transition_ms"))
		return catalog_fail_usage(command->invocation->type);
	if (level && invocation_set_pair(command->pairs, "brightness", level) != EX_OK)
		return EX_DATAERR;
	return apply(command, print_brightness, warn_if_off);
}
