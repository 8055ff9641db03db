/*
 * Reads the keys of a JSON object, and of a URL's query, with errors that say what would be right.
 *
 *	struct fields fields;
 *
 *	fields_begin(&fields, object, "canvas", problem);
 *	fields_require(&fields, "width");
 *	fields_int(&fields, "width", 1, LIMIT_SIDE, &width);
 *	return fields_end(&fields);
 *
 * A reader stores a valid value and returns true; otherwise it leaves the variable, which holds
 * the default, alone. The first error is kept for fields_end(), so readers need no checks between
 * them. Every key that was asked for is known, and any other is an error that names the nearest
 * known one. Keys must outlive the struct.
 */
#pragma once

#include "daemon/base/color.h"
#include "daemon/base/json.h"

enum {
	FIELDS_MAX_KEYS = 64,
};

struct fields {
	/* The caller may set these two after fields_begin(). */
	const json_t *query;    /* texts, read as the type asked for; the object comes first */
	const json_t *defaults; /* for keys in neither; its other keys are ignored */

	const json_t *object;
	char path[128];
	struct problem *problem;
	bool failed;
	bool skipped_keys;
	const char *known[FIELDS_MAX_KEYS];
	size_t known_count;
};

/* @object may be NULL, for no keys. @path, such as "buses[0]" or "", starts each error. */
void fields_begin(struct fields *fields, const json_t *object, const char *path,
		  struct problem *problem);
/* False, with the problem set, if a value was wrong or a key unknown. */
bool fields_end(struct fields *fields);
/* For when an error makes it impossible to ask for the other keys: they are then not judged. */
void fields_skip_rest(struct fields *fields);

/* Whether the user gave @key, defaults aside. This does not make the key known. */
bool fields_has(const struct fields *fields, const char *key);
/* An error unless @key has a value. */
bool fields_require(struct fields *fields, const char *key);
/* Whether @key is null, for keys that may be; if not, go on to read it as its type. */
bool fields_null(struct fields *fields, const char *key);

bool fields_bool(struct fields *fields, const char *key, bool *value);
bool fields_int(struct fields *fields, const char *key, int min, int max, int *value);
bool fields_number(struct fields *fields, const char *key, double min, double max, double *value);
/* The text stays the JSON's. */
bool fields_text(struct fields *fields, const char *key, const char **value);
/* The index of one of @words, which end with NULL, in any letter case. */
bool fields_word(struct fields *fields, const char *key, const char *const *words, int *index);
bool fields_color(struct fields *fields, const char *key, struct color *value);
/* These give the JSON's own value, or NULL. */
const json_t *fields_value(struct fields *fields, const char *key);
const json_t *fields_object(struct fields *fields, const char *key);
const json_t *fields_array(struct fields *fields, const char *key);

/* Records the error "PATH.KEY: ...", unless there is one. @key may be NULL. */
void fields_fail(struct fields *fields, const char *key, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
/* Records "PATH.KEY: must be @expected, not VALUE". */
void fields_reject(struct fields *fields, const char *key, const char *expected);
/* Records a problem that already says where it is, as that of a nested object does. */
void fields_adopt(struct fields *fields, const struct problem *problem);
