#include "daemon/base/fields.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/strings.h"

#define SHORTEST_TTL 0.001
#define LONGEST_TTL (366 * 86400.0)

void fields_begin(struct fields *fields, const json_t *object, const char *path,
		  struct problem *problem)
{
	*fields = (struct fields){ .problem = problem };
	snprintf(fields->path, sizeof(fields->path), "%s", path);
	if (!object || json_is_object(object)) {
		fields->object = object;
		return;
	}

	char found[96];
	json_describe_value(object, found, sizeof(found));
	fields_fail(fields, NULL, "must be a JSON object, in { }, not %s", found);
}

void fields_adopt(struct fields *fields, const struct problem *problem)
{
	if (!fields->failed)
		*fields->problem = *problem;
	fields->failed = true;
}

void fields_fail(struct fields *fields, const char *key, const char *format, ...)
{
	struct problem problem;
	va_list arguments;
	char cause[sizeof(problem.detail)];

	va_start(arguments, format);
	vsnprintf(cause, sizeof(cause), format, arguments);
	va_end(arguments);

	problem_describe(&problem, PROBLEM_INVALID, "%s", cause);
	if (key || *fields->path)
		problem_locate(&problem, "%s%s%.80s", fields->path, key && *fields->path ? "." : "",
			       key ? key : "");
	fields_adopt(fields, &problem);
}

void fields_skip_rest(struct fields *fields)
{
	fields->skipped_keys = true;
}

static bool is_known(const struct fields *fields, const char *key)
{
	for (size_t i = 0; i < fields->known_count; i++) {
		if (strcmp(fields->known[i], key) == 0)
			return true;
	}
	return false;
}

static const char *first_unknown_key(const struct fields *fields, const json_t *object)
{
	const char *key;
	json_t *value;

	json_object_foreach((json_t *)object, key, value) {
		if (!is_known(fields, key))
			return key;
	}
	return NULL;
}

bool fields_end(struct fields *fields)
{
	const char *key = first_unknown_key(fields, fields->object);

	if (!key)
		key = first_unknown_key(fields, fields->query);
	if (!key || (fields->failed && fields->skipped_keys))
		return !fields->failed;

	/* A misspelt key explains a missing one, so it is the better error of the two. */
	fields->failed = false;

	const char *nearest = string_nearest(key, fields->known, fields->known_count);
	char all[384] = "";

	for (size_t i = 0; i < fields->known_count; i++)
		string_append(all, sizeof(all), "%s%s",
			      string_list_separator(i, fields->known_count), fields->known[i]);
	if (nearest)
		fields_fail(fields, key, "unknown key; did you mean \"%s\"?", nearest);
	else if (*all)
		fields_fail(fields, key, "unknown key; use %s", all);
	else
		fields_fail(fields, key, "unknown key; none is taken here");
	return false;
}

bool fields_has(const struct fields *fields, const char *key)
{
	return json_object_get(fields->object, key) || json_object_get(fields->query, key);
}

const json_t *fields_value(struct fields *fields, const char *key)
{
	if (!is_known(fields, key)) {
		assert(fields->known_count < FIELDS_MAX_KEYS);
		fields->known[fields->known_count++] = key;
	}

	const json_t *value = json_object_get(fields->object, key);
	if (!value)
		value = json_object_get(fields->query, key);
	return value ? value : json_object_get(fields->defaults, key);
}

/* The string of @key if its value comes from the query, where all values are strings. Else NULL. */
static const char *query_text(const struct fields *fields, const char *key)
{
	if (json_object_get(fields->object, key))
		return NULL;
	return json_string_value(json_object_get(fields->query, key));
}

void fields_reject(struct fields *fields, const char *key, const char *expected)
{
	const char *text = query_text(fields, key);
	char found[96];

	if (text)
		snprintf(found, sizeof(found), "\"%.60s\"", text);
	else
		json_describe_value(fields_value(fields, key), found, sizeof(found));
	fields_fail(fields, key, "must be %s, not %s", expected, found);
}

bool fields_require(struct fields *fields, const char *key)
{
	if (fields_value(fields, key))
		return true;
	fields_fail(fields, key, "is required");
	return false;
}

bool fields_null(struct fields *fields, const char *key)
{
	const char *text = query_text(fields, key);

	return json_is_null(fields_value(fields, key)) || (text && strcmp(text, "null") == 0);
}

bool fields_auto(struct fields *fields, const char *key)
{
	const char *text = json_string_value(fields_value(fields, key));

	return text && strcasecmp(text, "auto") == 0;
}

bool fields_bool(struct fields *fields, const char *key, bool *value)
{
	const json_t *given = fields_value(fields, key);
	const char *text = query_text(fields, key);

	if (!given)
		return false;
	if (json_is_boolean(given)) {
		*value = json_is_true(given);
	} else if (text && (!*text || !strcasecmp(text, "true") || !strcmp(text, "1"))) {
		*value = true;
	} else if (text && (!strcasecmp(text, "false") || !strcmp(text, "0"))) {
		*value = false;
	} else {
		fields_reject(fields, key, "true or false");
		return false;
	}
	return true;
}

/* NAN, which is in no range, if the value is not a number. */
static double number_of(struct fields *fields, const char *key)
{
	const json_t *given = fields_value(fields, key);
	const char *text = query_text(fields, key);
	char *end;

	if (!text)
		return json_is_number(given) ? json_number_value(given) : NAN;

	double number = strtod(text, &end);
	return end == text || *end ? NAN : number;
}

bool fields_int(struct fields *fields, const char *key, int min, int max, int *value)
{
	if (!fields_value(fields, key))
		return false;

	double number = number_of(fields, key);
	if (number >= min && number <= max && number == floor(number)) {
		*value = (int)number;
		return true;
	}

	char expected[64];
	snprintf(expected, sizeof(expected), "a whole number from %d to %d", min, max);
	fields_reject(fields, key, expected);
	return false;
}

bool fields_number(struct fields *fields, const char *key, double min, double max, double *value)
{
	if (!fields_value(fields, key))
		return false;

	double number = number_of(fields, key);
	if (number >= min && number <= max) {
		*value = number;
		return true;
	}

	char expected[96];
	snprintf(expected, sizeof(expected), "a number from %.10g to %.10g", min, max);
	fields_reject(fields, key, expected);
	return false;
}

void fields_ttl(struct fields *fields, double *seconds)
{
	if (fields_null(fields, "ttl"))
		*seconds = 0;
	else
		fields_number(fields, "ttl", SHORTEST_TTL, LONGEST_TTL, seconds);
}

static const json_t *value_of_type(struct fields *fields, const char *key, json_type type,
				   const char *expected)
{
	const json_t *given = fields_value(fields, key);

	if (!given || json_typeof(given) == type)
		return given;
	fields_reject(fields, key, expected);
	return NULL;
}

bool fields_text(struct fields *fields, const char *key, const char **value)
{
	const json_t *given = value_of_type(fields, key, JSON_STRING, "a text, in quotes");

	if (given)
		*value = json_string_value(given);
	return given;
}

const json_t *fields_object(struct fields *fields, const char *key)
{
	return value_of_type(fields, key, JSON_OBJECT, "an object, in { }");
}

const json_t *fields_array(struct fields *fields, const char *key)
{
	return value_of_type(fields, key, JSON_ARRAY, "a list, in [ ]");
}

bool fields_word(struct fields *fields, const char *key, const char *const *words, int *index)
{
	const json_t *given = fields_value(fields, key);
	const char *text = json_string_value(given);
	char expected[320] = "";
	size_t count = 0;

	if (!given)
		return false;
	for (; words[count]; count++) {
		if (text && strcasecmp(text, words[count]) == 0) {
			*index = (int)count;
			return true;
		}
	}
	for (size_t i = 0; i < count; i++)
		string_append(expected, sizeof(expected), "%s\"%s\"",
			      string_list_separator(i, count), words[i]);
	fields_reject(fields, key, expected);
	return false;
}

/* The "#" may be left out, since it would end a URL. Three decimal digits are still a grey. */
static bool color_from_query(const char *text, struct color *color)
{
	json_t *parsed = json_loads(text, JSON_DECODE_ANY, NULL);
	bool valid = color_from_json(parsed, color) || color_from_hex(text, color);

	json_decref(parsed);
	return valid;
}

bool fields_color(struct fields *fields, const char *key, struct color *value)
{
	const json_t *given = fields_value(fields, key);
	const char *text = query_text(fields, key);

	if (!given)
		return false;
	if (color_from_json(given, value) || (text && color_from_query(text, value)))
		return true;
	fields_reject(fields, key,
		      "a colour: \"#rgb\", \"#rrggbb\", \"#rrggbbaa\", [r, g, b] or a grey from 0 "
		      "to 255");
	return false;
}
