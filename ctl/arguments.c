#include "ctl/arguments.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

#include "ctl/input.h"
#include "daemon/base/memory.h"

enum {
	LONGEST_SYMBOL = 3,
};

/* As in "E=mc2" or "CO2=400", which nobody types for an option. */
static bool starts_with_symbol(const char *word)
{
	size_t length = strspn(word, "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789");

	return length <= LONGEST_SYMBOL && word[length] == '=';
}

/* The VALUE of @word, or NULL if it is not a pair for this command. */
static const char *pair_value(const struct command *command, const char *word,
			      char name[KEY_NAME_SIZE])
{
	const struct command_type *type = command->invocation->type;
	const char *value = key_split(word, name);

	if (!value || command->word_count < type->literal_words)
		return NULL;
	if (key_find(type->keys, name))
		return value;
	if (type->word_kind == WORDS_TEXT && starts_with_symbol(word))
		return NULL;
	return type->other_keys == OTHERS_ARE_WORDS ? NULL : value;
}

/* Refuses a word of a longer text that may as well be meant as an option. */
static int check_text_word(const struct command *command, size_t index)
{
	const struct invocation *invocation = command->invocation;
	const char *word = invocation->words[index];
	bool was_taken_as_pair = word != command->words[index];
	char name[KEY_NAME_SIZE];

	if (index < invocation->words_before_dashes && word[0] == '-' &&
	    isalpha((unsigned char)word[1]))
		return fail(EX_USAGE,
			    "\"%.80s\" may be an option or text; write an option as --KEY VALUE, "
			    "or put quotes round the whole text",
			    word);
	if (was_taken_as_pair || (key_split(word, name) && key_find(invocation->type->keys, name)))
		return fail(EX_USAGE,
			    "\"%.80s\" may be an option or text; put an option after the text, or "
			    "quotes round the whole text",
			    word);
	return EX_OK;
}

/* Makes one word of the text, which is the last that the command takes and all after it. */
static int join_text(struct command *command)
{
	const struct invocation *invocation = command->invocation;
	size_t first = invocation->type->most_words - 1;

	for (size_t i = first; i < command->word_count; i++) {
		const char *word = command->words[i];

		if (check_text_word(command, i) != EX_OK)
			return EX_USAGE;
		if (i > first)
			buffer_append(&command->text, " ", 1);
		buffer_append(&command->text, word, strlen(word));
		command->words[i] = NULL;
	}
	command->words[first] = (const char *)command->text.bytes;
	command->word_count = first + 1;
	return EX_OK;
}

int arguments_take(struct command *command)
{
	const struct invocation *invocation = command->invocation;
	const struct command_type *type = invocation->type;
	int status = EX_OK;

	command->pairs = json_copy(invocation->pairs);
	command->words = memory_new(invocation->word_count + 2, sizeof(*command->words));
	for (size_t i = 0; status == EX_OK && i < invocation->word_count; i++) {
		char name[KEY_NAME_SIZE];
		const char *value = pair_value(command, invocation->words[i], name);

		if (value)
			status = invocation_set_pair(command->pairs, name, value);
		else
			command->words[command->word_count++] = invocation->words[i];
	}
	if (status != EX_OK)
		return status;
	if (type->word_kind == WORDS_TEXT && command->word_count > type->most_words)
		return join_text(command);
	if (command->word_count == 0 && type->reads_pipe && is_piped(STDIN_FILENO))
		return EX_OK;
	if (command->word_count < type->least_words || command->word_count > type->most_words)
		return catalog_fail_usage(type);
	return EX_OK;
}

void arguments_clear(struct command *command)
{
	free(command->words);
	free(command->text.bytes);
	json_decref(command->pairs);
}
