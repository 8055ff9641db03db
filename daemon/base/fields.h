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
 *
 * A value is read however it is written, as long as that has one meaning: "40%" is a number, and
 * "off" is false. The reader then puts the plain form in its place, so that whoever looks at the
 * object later, such as GET /config, finds 40 and false.
 */
#pragma once

#include "daemon/base/color.h"
#include "daemon/base/quantity.h"

enum {
	FIELDS_MAX_KEYS = 64,
};

struct fields {
	/* The caller may set @query and @defaults after fields_begin(). */

	/* The object's keys take precedence over these. */
	const json_t *query;
	/* Values for keys in neither the object nor the query. Unknown keys here are ignored. */
	const json_t *defaults;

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
/* Call this when an error stops you from reading the other keys, so they are not called unknown. */
void fields_skip_rest(struct fields *fields);

/* Whether the user gave @key, defaults aside. This does not make the key known. */
bool fields_has(const struct fields *fields, const char *key);
/* The string of @key if its value comes from the query. Else NULL. */
const char *fields_query_text(const struct fields *fields, const char *key);
/* Records an error, and returns false, unless @key has a value. */
bool fields_require(struct fields *fields, const char *key);
/* Whether @key is null. For a key that may be null, ask this before reading it as its type. */
bool fields_null(struct fields *fields, const char *key);
/* Likewise for a key that may be "auto". */
bool fields_auto(struct fields *fields, const char *key);

/* Likewise for a number that may be left unset: null, "null", "none" or "". */
bool fields_unset(struct fields *fields, const char *key);

bool fields_bool(struct fields *fields, const char *key, bool *value);
/* Whether @key is @word. If not, it is read as by fields_bool(). */
bool fields_word_or_bool(struct fields *fields, const char *key, const char *word, bool *value);
bool fields_int(struct fields *fields, const char *key, enum unit unit, int min, int max,
		int *value);
bool fields_number(struct fields *fields, const char *key, enum unit unit, double min, double max,
		   double *value);
/* The key's number, for a caller that judges it and words its own error. NAN if it has none. */
double fields_any_number(struct fields *fields, const char *key, enum unit unit);
/* Once that number is found valid, puts it in the place of its text. */
void fields_settle_number(struct fields *fields, const char *key, double number);

/* The string of these three belongs to the JSON value, and is not copied. */

/* A string, as it is. */
bool fields_text(struct fields *fields, const char *key, const char **value);
/* Something for people to read, which may also be given as a number, true or false. */
bool fields_wording(struct fields *fields, const char *key, const char **value);
/* What something is called: trimmed, and perhaps given as a whole number. */
bool fields_name(struct fields *fields, const char *key, const char **value);
/* Stores the index of the matching word, however it is spelt. @words ends with NULL. */
bool fields_word(struct fields *fields, const char *key, const char *const *words, int *index);
bool fields_color(struct fields *fields, const char *key, struct color *value);
/* The key "ttl", in seconds. Null gives 0, for none. */
void fields_ttl(struct fields *fields, double *seconds);
/* These return a borrowed reference, or NULL. */
const json_t *fields_value(struct fields *fields, const char *key);
/* As fields_value(), but a string loses the spaces round it. */
const json_t *fields_trimmed(struct fields *fields, const char *key);
const json_t *fields_object(struct fields *fields, const char *key);
const json_t *fields_array(struct fields *fields, const char *key);
/* As fields_array(), but one item alone is a list too, and so is a text that holds a JSON list. */
const json_t *fields_list(struct fields *fields, const char *key);

/* Records the error "PATH.KEY: ...", unless an error is already recorded. @key may be NULL. */
void fields_fail(struct fields *fields, const char *key, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
/* Records "PATH.KEY: must be @expected, not VALUE". */
void fields_reject(struct fields *fields, const char *key, const char *expected);
/* Records "PATH.KEY: VALUE has two meanings: @meanings". */
void fields_doubt(struct fields *fields, const char *key, const char *meanings);
/* Records a problem that already names its place, such as one from reading a nested object. */
void fields_adopt(struct fields *fields, const struct problem *problem);
