#include "daemon/base/json.h"

#include <math.h>
#include <string.h>

#include "daemon/base/encoding.h"
#include "daemon/base/json_slips.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define TEXT_FLAGS (JSON_COMPACT | JSON_ENCODE_ANY | JSON_REAL_PRECISION(JSON_DIGITS))

bool json_check_shape(const char *text, size_t length, int most_values, struct problem *problem)
{
	bool in_string = false;
	int depth = 0, values = 0;

	for (size_t i = 0; i < length && depth <= LIMIT_JSON_DEPTH; i++) {
		if (in_string && text[i] == '\\') {
			i++;
		} else if (text[i] == '"') {
			in_string = !in_string;
		} else if (!in_string) {
			bool opens = text[i] == '[' || text[i] == '{';

			depth += opens - (text[i] == ']' || text[i] == '}');
			values += opens || text[i] == ',';
		}
	}
	if (depth > LIMIT_JSON_DEPTH)
		return problem_set(problem, PROBLEM_INVALID,
				   "the JSON nests too deep; the limit is %d levels",
				   LIMIT_JSON_DEPTH);
	return values <= most_values ||
	       problem_set(problem, PROBLEM_TOO_LARGE,
			   "the JSON has too many values; the limit is %d", most_values);
}

static json_t *parse_utf8(const char *text, size_t length, struct problem *problem)
{
	json_error_t error;

	if (!json_check_shape(text, length, LIMIT_JSON_VALUES, problem))
		return NULL;

	json_t *value = json_loadb(text, length, JSON_DECODE_ANY | JSON_REJECT_DUPLICATES, &error);

	if (value)
		return value;

	const char *advice = json_slips_advise(text, (size_t)error.position);

	problem_describe(problem, PROBLEM_INVALID, "invalid JSON at line %d, column %d: %s%s%s",
			 error.line, error.column, error.text, advice ? "; " : "",
			 advice ? advice : "");
	return NULL;
}

json_t *json_parse_declared(const void *bytes, size_t length, const char *charset,
			    struct problem *problem)
{
	if (length > LIMIT_JSON_BYTES) {
		problem_describe(problem, PROBLEM_TOO_LARGE,
				 "the JSON has %zu bytes; the limit is %d KiB", length,
				 LIMIT_JSON_BYTES >> 10);
		return NULL;
	}

	char *text = encoding_read_text(bytes, length, charset, problem);
	json_t *value = text ? parse_utf8(text, strlen(text), problem) : NULL;

	free(text);
	return value;
}

json_t *json_parse_request(const void *bytes, size_t length, struct problem *problem)
{
	return json_parse_declared(bytes, length, "", problem);
}

char *json_to_text(const json_t *value)
{
	return memory_require(json_dumps(value, TEXT_FLAGS));
}

size_t json_text_length(const json_t *value)
{
	return value ? json_dumpb(value, NULL, 0, TEXT_FLAGS) : 0;
}

static char *sorted_text(const json_t *value)
{
	return memory_require(json_dumps(value ? value : json_null(), TEXT_FLAGS | JSON_SORT_KEYS));
}

bool json_equal_as_text(const json_t *a, const json_t *b)
{
	if (a == b)
		return true;

	char *left = sorted_text(a), *right = sorted_text(b);
	bool same = strcmp(left, right) == 0;

	free(right);
	free(left);
	return same;
}

bool json_array_has_text(const json_t *array, const char *text)
{
	const json_t *member;
	size_t index;

	json_array_foreach(array, index, member) {
		if (json_is_string(member) && strcmp(json_string_value(member), text) == 0)
			return true;
	}
	return false;
}

json_t *json_object_keys(const json_t *object)
{
	json_t *keys = json_array(), *unused;
	const char *key;

	json_object_foreach((json_t *)object, key, unused)
		json_array_append_new(keys, json_string(key));
	return keys;
}

json_t *json_object_without(const json_t *object, const json_t *others)
{
	json_t *rest = json_copy((json_t *)object), *unused;
	const char *key;

	json_object_foreach((json_t *)others, key, unused)
		json_object_del(rest, key);
	return rest;
}

json_t *json_tidy_number(double number)
{
	double rounded = round(number * 1e6) / 1e6;

	if (rounded == floor(rounded) && fabs(rounded) < 1e15)
		return json_integer((json_int_t)rounded);
	return json_real(rounded);
}

json_t *json_text_or_null(const char *text)
{
	if (!text || !*text)
		return json_null();

	json_t *string = json_string(text);
	if (!string) {
		char *copy = memory_copy_text(text);

		string_make_printable(copy);
		string = json_string(copy);
		free(copy);
	}
	return string;
}

json_t *json_scalar_to_string(const json_t *value)
{
	if (json_is_integer(value))
		return json_sprintf("%" JSON_INTEGER_FORMAT, json_integer_value(value));
	if (json_is_real(value))
		return json_sprintf("%.*g", JSON_DIGITS, json_real_value(value));
	return json_string(json_is_true(value) ? "true" : "false");
}

void json_describe_value(const json_t *value, char *buffer, size_t size)
{
	if (json_is_string(value))
		snprintf(buffer, size, "the text \"%.60s\"", json_string_value(value));
	else if (json_is_number(value))
		snprintf(buffer, size, "%.15g", json_number_value(value));
	else if (json_is_boolean(value))
		snprintf(buffer, size, "%s", json_is_true(value) ? "true" : "false");
	else if (json_is_array(value))
		snprintf(buffer, size, "a list of %zu", json_array_size(value));
	else
		snprintf(buffer, size, "%s", json_is_object(value) ? "an object" : "null");
}
