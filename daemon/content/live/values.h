/* Live values: named numbers and texts that templates, graphs and gauges show. Never stored. */
#pragma once

#include "daemon/base/json.h"
#include "daemon/base/limits.h"
#include "daemon/base/moment.h"

enum {
	VALUE_HISTORY = 128,
};

struct value {
	char name[LIMIT_NAME_LENGTH + 1];
	char *text;     /* as it was sent, so that "21.50" keeps its zero */
	double number;  /* what the text says, or NAN */
	bool is_number; /* it was sent as a number, and not only as a text that reads as one */
	double ttl;     /* seconds; 0 for none */
	uint64_t expires_ms;
	double history[VALUE_HISTORY]; /* the newest numbers, oldest first */
	size_t history_count;
};

/* Start it zeroed. */
struct values {
	struct value *all[LIMIT_VALUES]; /* oldest first */
	size_t count;
	uint64_t changes; /* rises with each */
};

/* A new reading for a value. */
struct reading {
	const char *text; /* valid UTF-8 */
	bool is_number;
	double ttl;
};

void values_clear(struct values *values);

/* NULL if there is none. @values may be NULL, for none at all. */
const struct value *values_find(const struct values *values, const char *name);
/* On a problem nothing changes. */
bool values_set(struct values *values, const char *name, const struct reading *reading,
		struct moment now, struct problem *problem);
/* Does nothing if there is none. */
void values_remove(struct values *values, const char *name);
/* Removes those whose ttl has run out. Returns the moment.ms of the next, or MOMENT_NEVER. */
uint64_t values_expire(struct values *values, struct moment now);

/* Whether anything has changed since *@seen, which it brings up to date. Start that at 0. */
bool values_changed_since(const struct values *values, uint64_t *seen);

json_t *value_describe(const struct value *value);
