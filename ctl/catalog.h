/* The list of commands: their names, the arguments that they take, and their help. */
#pragma once

#include <stdint.h>

#include "ctl/keys.h"

#define ANY_NUMBER SIZE_MAX

struct command;

/* What the words after a command are, options aside. */
enum word_kind {
	WORDS_NAMES,
	WORDS_TEXT,  /* the last is a text, and further words are joined to it */
	WORDS_VERBS, /* the command's own, so "help" among them names nothing of the user's */
};

/* What becomes of a key that the command does not list. */
enum other_keys {
	OTHERS_ARE_WORDS,
	PAIRS_GO_TO_DAEMON, /* as KEY=VALUE; --KEY is refused, since it may be a switch */
	ALL_GO_TO_DAEMON,
};

struct command_type {
	const char *name, *usage, *summary;
	int (*run)(struct command *command);

	size_t least_words, most_words;
	size_t literal_words; /* so many come first, and are words even if they have a "=" */
	enum word_kind word_kind;
	unsigned keys; /* of enum key_group */
	enum other_keys other_keys;
	bool reads_pipe; /* with no word, as if it had been given "-" */
	bool destroys;   /* so it is never suggested */

	/* Lines of the help. An example is what follows "ledmatrixctl". */
	const char *details, *examples;
};

/* NULL past the last. */
const struct command_type *catalog_at(size_t index);
/*
 * Finds a command by its name or an alias, in any letter case; NULL if there is none. An alias may
 * stand for a first word too, which goes in *@first_word.
 */
const struct command_type *catalog_find(const char *name, const char **first_word);
/* These print the error, and return the exit status. */
int catalog_fail_unknown(const char *name);
int catalog_fail_usage(const struct command_type *type);
