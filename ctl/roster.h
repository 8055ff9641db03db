/* What the playlist and the schedule share: a numbered list that the daemon replaces whole. */
#pragma once

#include "ctl/command.h"

struct verb {
	const char *names; /* its own and its aliases, with spaces between */
	int (*run)(struct command *command);
};

struct roster {
	const char *path;     /* "/playlist" */
	const char *list_key; /* "entries" */
	const char *item;     /* "entry", also as in entry=N */
	const char *name_key; /* the key by which an item may be named instead: "scene" */
	const char *method;   /* that changes the list, and leaves the rest as it is */
	const char *remove_usage;
	const char *const *suggested_verbs;
	void (*print)(const json_t *answer);
};

/* Sends the items of @list. An item that is refused is one of the user's, so it gets no number. */
int roster_store(struct command *command, const struct roster *roster, const char *method,
		 json_t *list);
/* Adds @items to those that the daemon has. */
int roster_append(struct command *command, const struct roster *roster, json_t *items);

/* Replaces it from the JSON file that the only word names. */
int roster_load(struct command *command, const struct roster *roster);
/* Runs list, load, remove or delete, or one of @verbs, which end with a zeroed one. */
int roster_run(struct command *command, const struct roster *roster, const struct verb *verbs);

/* Whether the only word is "-", or looks like a file's name. */
bool roster_is_given_file(const struct command *command);
/* Whether @scenes, the answer to GET /scenes, has this one. */
bool roster_has_scene(const json_t *scenes, const char *name);
