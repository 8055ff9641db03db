#include "daemon/base/fields.h"

#include <assert.h>
#include <string.h>

#include "daemon/base/strings.h"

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

const char *fields_query_text(const struct fields *fields, const char *key)
{
	if (json_object_get(fields->object, key))
		return NULL;
	return json_string_value(json_object_get(fields->query, key));
}

static void describe(struct fields *fields, const char *key, char *found, size_t size)
{
	const char *text = fields_query_text(fields, key);

	if (text)
		snprintf(found, size, "\"%.60s\"", text);
	else
		json_describe_value(fields_value(fields, key), found, size);
}

void fields_reject(struct fields *fields, const char *key, const char *expected)
{
	char found[96];

	describe(fields, key, found, sizeof(found));
	fields_fail(fields, key, "must be %s, not %s", expected, found);
}

void fields_doubt(struct fields *fields, const char *key, const char *meanings)
{
	char found[96];

	describe(fields, key, found, sizeof(found));
	fields_fail(fields, key, "%s has two meanings: %s", found, meanings);
}

bool fields_require(struct fields *fields, const char *key)
{
	if (fields_value(fields, key))
		return true;
	fields_fail(fields, key, "is required");
	return false;
}
