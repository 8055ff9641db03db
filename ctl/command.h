/*
 * The commands, which catalog.c lists. Before one runs, its arguments are checked and the remote
 * is opened.
 */
#pragma once

#include "ctl/remote.h"

/* The layer that PUT /frame also draws on. */
#define DEFAULT_LAYER "frame"

enum {
	EXIT_BROKEN_LEDS = 1,
};

struct command {
	const struct invocation *invocation;
	struct remote remote;
	const char **words; /* the first two are NULL if left out */
	size_t word_count;
	json_t *pairs;      /* KEY=VALUE, as texts */
	struct buffer text; /* holds a word that is not in argv as it stands */
};

/* One REST call of a command. */
struct rest_call {
	struct request request;              /* its path is the collection's, such as "/chips" */
	const char *name;                    /* an item of the collection, or NULL */
	const char *ending;                  /* what follows the name in the path, or NULL */
	void (*print)(const json_t *answer); /* NULL to say nothing */
	int (*judge)(const json_t *answer);  /* gives the exit status; NULL for always EX_OK */
	json_t **answer; /* if given, it gets the answer to release, and nothing is printed */
};

/*
 * Makes @call with the KEY=VALUE pairs as its query, and prints the answer. By default, a call that
 * changes something waits until the chips show it. If it cannot be seen, there is a warning.
 */
int command_run(struct command *command, struct rest_call call);
/* Removes @key from the pairs. Returns a copy of its value, or of @otherwise, to be freed. */
char *command_take_pair(struct command *command, const char *key, const char *otherwise);
/* For a command whose one word may also be given as @key=VALUE. Fails if both are given. */
int command_move_pair_to_word(struct command *command, const char *key);
/* Makes a GET that prints nothing. The caller releases *@answer. */
int command_fetch(const struct command *command, const char *path, json_t **answer);
/* Asks whether the sign is on. */
int command_fetch_on(const struct command *command, bool *on);

/* If the first word is one of @names, which have spaces between them, removes it. */
bool command_take_word(struct command *command, const char *names);
/*
 * Prints the error for a first word that the command does not know. It may suggest one of @verbs,
 * which end with NULL, and among which none should destroy anything.
 */
int command_fail_verb(const struct command *command, const char *const *verbs);
/* Prints "usage: ledmatrixctl COMMAND @usage". */
int command_fail_usage(const struct command *command, const char *usage);

int command_status(struct command *command);
int command_text(struct command *command);
int command_template(struct command *command);
int command_clock(struct command *command);
int command_notify(struct command *command);
int command_icon(struct command *command);
int command_value(struct command *command);
int command_takedown(struct command *command);
int command_show(struct command *command);
int command_effect(struct command *command);
int command_clear(struct command *command);
int command_set(struct command *command);
int command_get(struct command *command);
int command_on(struct command *command);
int command_off(struct command *command);
int command_toggle(struct command *command);
int command_brightness(struct command *command);
int command_scene(struct command *command);
int command_playlist(struct command *command);
int command_schedule(struct command *command);
int command_test(struct command *command);
int command_names(struct command *command);
int command_backup(struct command *command);
int command_restore(struct command *command);
int command_url(struct command *command);
int command_watch(struct command *command);
int command_stream(struct command *command);
