/*
 * The commands. main.c lists them. Before it runs one, it checks the arguments and opens the
 * remote.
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
	const char *words[2]; /* NULL if left out */
	json_t *pairs;        /* KEY=VALUE, as texts */
};

/* One REST call of a command. */
struct rest_call {
	struct request request;              /* its path is the collection's, such as "/chips" */
	const char *name;                    /* an item of the collection, or NULL */
	const char *ending;                  /* what follows the name in the path, or NULL */
	void (*print)(const json_t *answer); /* NULL to say nothing */
	int (*judge)(const json_t *answer);  /* gives the exit status; NULL for always EX_OK */
};

/*
 * Makes @call with the KEY=VALUE pairs as its query, and prints the answer. By default, a call that
 * changes something waits until the chips show it. If it cannot be seen, there is a warning.
 */
int command_run(struct command *command, struct rest_call call);
/* Removes @key from the pairs. Returns a copy of its value, or of @otherwise, to be freed. */
char *command_take_pair(struct command *command, const char *key, const char *otherwise);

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
int command_scene(struct command *command);
int command_test(struct command *command);
int command_names(struct command *command);
int command_url(struct command *command);
int command_watch(struct command *command);
int command_stream(struct command *command);
