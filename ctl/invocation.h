/* The command line, and the variables that stand in for its options. */
#pragma once

#include "ctl/print.h"

/* The strings point into argv or the environment, or are NULL. */
struct invocation {
	const char *url, *token, *format;
	double timeout_seconds, fps;
	bool json, help, version;

	const char *command;
	char **words; /* what follows the command and has not been taken */
	size_t word_count;
};

/* Options may stand anywhere before "--". Reorders @argv. */
int invocation_parse(struct invocation *invocation, int argc, char **argv);
/* The next word, or NULL. */
const char *invocation_take_word(struct invocation *invocation);
/* Takes the remaining words, which must be KEY=VALUE, as texts of the object @pairs. */
int invocation_take_pairs(struct invocation *invocation, json_t *pairs);
/* The index of @word in @choices. Otherwise prints "unknown @what" and returns -1. */
int invocation_choose(const char *word, const char *what, const char *const *choices, size_t count);
