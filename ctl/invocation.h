/* The command line's options and command, and the variables that stand in for options. */
#pragma once

#include "ctl/catalog.h"
#include "ctl/print.h"

/* The strings point into argv or the environment, or are NULL. */
struct invocation {
	const char *url, *token;
	double timeout_seconds;
	bool json, help, version;

	const char *command;             /* as it was typed */
	const struct command_type *type; /* NULL if that is no command */
	const char **words;              /* the rest, the KEY=VALUE after the command included */
	size_t word_count;
	size_t words_before_dashes; /* those that stood before "--" */
	json_t *pairs;              /* each --KEY VALUE, and KEY=VALUE before the command */
};

/* Options may stand anywhere before "--". Call invocation_clear() afterwards, even on failure. */
int invocation_parse(struct invocation *invocation, int argc, char **argv);
void invocation_clear(struct invocation *invocation);
/* Sets @key of the object @pairs to the text @value. */
int invocation_set_pair(json_t *pairs, const char *key, const char *value);
/* The index of @word in @choices, in any letter case. Otherwise prints an error and returns -1. */
int invocation_choose(const char *word, const char *what, const char *const *choices, size_t count);
