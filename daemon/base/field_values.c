/* The readers of fields.h, one for each type of value. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "daemon/base/color_names.h"
#include "daemon/base/color_reader.h"
#include "daemon/base/fields.h"
#include "daemon/base/spelling.h"
#include "daemon/base/strings.h"

#define SHORTEST_TTL 0.001
#define LONGEST_TTL (366 * 86400.0)

/* Puts @plain, which it takes over, in the place of the value that the user gave. */
static const json_t *settle(struct fields *fields, const char *key, json_t *plain)
{
	const json_t *holder = json_object_get(fields->object, key)  ? fields->object
			       : json_object_get(fields->query, key) ? fields->query
								     : fields->defaults;

	json_object_set_new((json_t *)holder, key, plain);
	return plain;
}

static bool is_word(struct fields *fields, const char *key, const char *word)
{
	return spelling_matches(json_string_value(fields_value(fields, key)), word);
}

bool fields_null(struct fields *fields, const char *key)
{
	const char *text = fields_query_text(fields, key);

	return json_is_null(fields_value(fields, key)) || (text && strcmp(text, "null") == 0);
}

bool fields_auto(struct fields *fields, const char *key)
{
	return is_word(fields, key, "auto");
}

bool fields_unset(struct fields *fields, const char *key)
{
	if (is_word(fields, key, "null") || is_word(fields, key, "none") ||
	    is_word(fields, key, ""))
		settle(fields, key, json_null());
	return json_is_null(fields_value(fields, key));
}

static bool read_bool(struct fields *fields, const char *key, const char *expected, bool *value)
{
	const json_t *given = fields_value(fields, key);
	const char *text = fields_query_text(fields, key);

	if (!given)
		return false;

	int state = text && !*text ? 1 : spelling_read_switch(given);

	if (state < 0) {
		fields_reject(fields, key, expected);
		return false;
	}
	if (!json_is_boolean(given))
		settle(fields, key, json_boolean(state));
	*value = state;
	return true;
}

bool fields_bool(struct fields *fields, const char *key, bool *value)
{
	return read_bool(fields, key, "true or false", value);
}

bool fields_word_or_bool(struct fields *fields, const char *key, const char *word, bool *value)
{
	char expected[64];

	if (is_word(fields, key, word))
		return true;
	snprintf(expected, sizeof(expected), "true, false or \"%s\"", word);
	read_bool(fields, key, expected, value);
	return false;
}

double fields_any_number(struct fields *fields, const char *key, enum unit unit)
{
	const json_t *given = fields_value(fields, key);
	const char *text = fields_query_text(fields, key);
	char *end;

	/* Programs rely on a query's "0x10" being 16, and its "+10" being 10. */
	if (text) {
		double number = strtod(text, &end);

		if (end != text && !*end)
			return number;
	}

	struct quantity quantity = quantity_from_json(given, unit);

	if (*quantity.meanings)
		fields_doubt(fields, key, quantity.meanings);
	return quantity.number;
}

static bool read_number(struct fields *fields, const char *key, enum unit unit, bool is_whole,
			double min, double max, double *value)
{
	if (!fields_value(fields, key))
		return false;

	double number = fields_any_number(fields, key, unit);
	char expected[160];

	if (number >= min && number <= max && (!is_whole || number == floor(number))) {
		fields_settle_number(fields, key, number);
		*value = number;
		return true;
	}
	snprintf(expected, sizeof(expected), "a %snumber from %.10g to %.10g%s",
		 is_whole ? "whole " : "", min, max, quantity_hint(unit));
	fields_reject(fields, key, expected);
	return false;
}

void fields_settle_number(struct fields *fields, const char *key, double number)
{
	bool is_whole = number == floor(number) && fabs(number) < 1e15;

	if (json_is_string(json_object_get(fields->object, key)))
		settle(fields, key,
		       is_whole ? json_integer((json_int_t)number) : json_real(number));
}

bool fields_int(struct fields *fields, const char *key, enum unit unit, int min, int max,
		int *value)
{
	double number;

	if (!read_number(fields, key, unit, true, min, max, &number))
		return false;
	*value = (int)number;
	return true;
}

bool fields_number(struct fields *fields, const char *key, enum unit unit, double min, double max,
		   double *value)
{
	return read_number(fields, key, unit, false, min, max, value);
}

void fields_ttl(struct fields *fields, double *seconds)
{
	if (fields_unset(fields, "ttl"))
		*seconds = 0;
	else
		fields_number(fields, "ttl", UNIT_SECONDS, SHORTEST_TTL, LONGEST_TTL, seconds);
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

bool fields_wording(struct fields *fields, const char *key, const char **value)
{
	const json_t *given = fields_value(fields, key);

	if (json_is_number(given) || json_is_boolean(given))
		settle(fields, key, json_scalar_to_string(given));
	return fields_text(fields, key, value);
}

const json_t *fields_trimmed(struct fields *fields, const char *key)
{
	const json_t *given = fields_value(fields, key);
	size_t length;

	if (!json_is_string(given))
		return given;

	const char *start = spelling_trim(json_string_value(given), &length);

	return length == json_string_length(given)
		       ? given
		       : settle(fields, key, json_stringn(start, length));
}

bool fields_name(struct fields *fields, const char *key, const char **value)
{
	const json_t *given = fields_trimmed(fields, key);

	if (json_is_integer(given))
		settle(fields, key, json_scalar_to_string(given));
	return fields_text(fields, key, value);
}

const json_t *fields_object(struct fields *fields, const char *key)
{
	return value_of_type(fields, key, JSON_OBJECT, "an object, in { }");
}

const json_t *fields_array(struct fields *fields, const char *key)
{
	return value_of_type(fields, key, JSON_ARRAY, "a list, in [ ]");
}

const json_t *fields_list(struct fields *fields, const char *key)
{
	const json_t *given = fields_value(fields, key);
	const char *text = json_string_value(given);
	struct problem problem;

	/* An IPv6 address in brackets is an item, and no JSON. */
	if (text && (*text == '[' || *text == '{')) {
		json_t *parsed = json_parse_request(text, strlen(text), &problem);

		given = parsed ? settle(fields, key, parsed) : given;
	}
	if (given && !json_is_array(given) && !json_is_null(given))
		settle(fields, key, json_pack("[O]", given));
	return fields_array(fields, key);
}

static bool find_word(struct fields *fields, const char *key, const char *const *words, int *index)
{
	const char *text = json_string_value(fields_value(fields, key));

	for (int i = 0; text && words[i]; i++) {
		bool is_plain = strcasecmp(text, words[i]) == 0;

		if (!is_plain && !spelling_matches(text, words[i]))
			continue;
		if (!is_plain)
			settle(fields, key, json_string(words[i]));
		*index = i;
		return true;
	}
	return false;
}

bool fields_word(struct fields *fields, const char *key, const char *const *words, int *index)
{
	char expected[320] = "";
	size_t count = 0;

	if (!fields_value(fields, key))
		return false;
	if (find_word(fields, key, words, index))
		return true;
	while (words[count])
		count++;
	for (size_t i = 0; i < count; i++)
		string_append(expected, sizeof(expected), "%s\"%s\"",
			      string_list_separator(i, count), words[i]);
	fields_reject(fields, key, expected);
	return false;
}

bool fields_color(struct fields *fields, const char *key, struct color *value)
{
	const json_t *given = fields_value(fields, key);

	if (!given)
		return false;

	struct color_reading reading = color_read(given);

	if (reading.is_valid) {
		*value = reading.color;
		return true;
	}

	const char *text = json_string_value(given);
	bool may_be_name =
		text &&
		!text[strspn(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ ")];
	const char *nearest = may_be_name ? color_nearest_name(text) : NULL;
	char expected[160];

	snprintf(expected, sizeof(expected),
		 "a colour: a name such as \"%s\", \"#rgb\", \"#rrggbb\", \"#rrggbbaa\", [r, g, b] "
		 "or a grey from 0 to 255",
		 nearest ? nearest : "red");
	if (reading.meanings)
		fields_doubt(fields, key, reading.meanings);
	else
		fields_reject(fields, key, expected);
	return false;
}
