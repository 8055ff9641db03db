/* jansson, with our limits and our way of writing numbers. */
#pragma once

#include <jansson.h>

#include "daemon/base/problem.h"

enum {
	JSON_DIGITS = 15, /* of a number in text; with more, 0.1 would be 0.10000000000000001 */
};

/*
 * Parses a request's JSON, in any Unicode encoding, within the limits on its size and shape. NULL
 * on a problem.
 */
json_t *json_parse_request(const void *bytes, size_t length, struct problem *problem);
/* Likewise, where the sender may have declared a @charset. */
json_t *json_parse_declared(const void *bytes, size_t length, const char *charset,
			    struct problem *problem);
/* For before parsing, since jansson recurses, and its tree can be 80 times the text. */
bool json_check_shape(const char *text, size_t length, int most_values, struct problem *problem);
/* Compact text, which the caller frees. */
char *json_to_text(const json_t *value);
/* The length of that text; 0 for NULL. */
size_t json_text_length(const json_t *value);
/*
 * Whether the two are the same once written as text, where numbers lose their last digits. So a
 * value equals its copy that was read back from a file. NULL counts as null.
 */
bool json_equal_as_text(const json_t *a, const json_t *b);
/* Whether @array has @text among its members. */
bool json_array_has_text(const json_t *array, const char *text);
/* A new list of the keys of @object. */
json_t *json_object_keys(const json_t *object);
/* A new object with those members of @object whose keys @others lacks. */
json_t *json_object_without(const json_t *object, const json_t *others);
/* 20 rather than 20.0, and no more than six decimals. */
json_t *json_tidy_number(double number);
/* A string, with anything that is not valid UTF-8 replaced; null for NULL or "". */
json_t *json_text_or_null(const char *text);
/* A new string of a number, true or false, as JSON writes it, but 21 for 21.0. */
json_t *json_scalar_to_string(const json_t *value);
/* Writes what @value is, for an error: `the text "false"`, `12`, `a list`. */
void json_describe_value(const json_t *value, char *buffer, size_t size);
