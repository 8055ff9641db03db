#include "daemon/base/color_reader.h"

#include <math.h>
#include <string.h>

#include "daemon/base/color_names.h"
#include "daemon/base/memory.h"
#include "daemon/base/quantity.h"
#include "daemon/base/spelling.h"
#include "daemon/base/strings.h"

#define SEPARATORS " ,;/"

enum {
	CHANNELS = 3,
	MOST_PARTS = 4,
	FULL = 255,
};

static const struct color_reading refused = { false };
static const struct color_reading fourth_channel = {
	.meanings = "a colour with alpha (write \"#rrggbbaa\"), or one with white (give r, g and b)"
};
static const struct color_reading small_channels = {
	.meanings = "channels out of 255 (write whole numbers), or out of 1 (multiply them by 255)"
};

/* The channels and @alpha are from 0 to 255. */
static struct color_reading from_channels(const double *channels, double alpha)
{
	double parts[MOST_PARTS] = { channels[0], channels[1], channels[2], alpha };
	uint8_t bytes[MOST_PARTS];

	for (size_t i = 0; i < MOST_PARTS; i++) {
		if (!(parts[i] >= 0 && parts[i] <= FULL))
			return refused;
		bytes[i] = (uint8_t)lround(parts[i]);
	}
	return (struct color_reading){ true, { bytes[0], bytes[1], bytes[2], bytes[3] } };
}

static struct color_reading from_grey(double grey)
{
	return grey == floor(grey) ? from_channels((double[]){ grey, grey, grey }, FULL) : refused;
}

/* Graphics libraries write orange as 1.0, 0.5, 0.0, which out of 255 would be black. */
static struct color_reading from_bare_channels(const double *channels, bool has_point)
{
	double largest = fmax(channels[0], fmax(channels[1], channels[2]));

	return has_point && largest > 0 && largest <= 1 ? small_channels
							: from_channels(channels, FULL);
}

static struct color_reading from_json_channels(const json_t *const *values)
{
	double channels[CHANNELS];
	bool has_point = false;

	for (size_t i = 0; i < CHANNELS; i++) {
		const char *text = json_string_value(values[i]);

		channels[i] = quantity_from_json(values[i], UNIT_NONE).number;
		has_point |= json_is_real(values[i]) || (text && strpbrk(text, ".,"));
	}
	return from_bare_channels(channels, has_point);
}

static struct color_reading from_hex(const char *digits)
{
	size_t length = strlen(digits), step = length <= MOST_PARTS ? 1 : 2;
	double parts[MOST_PARTS] = { 0, 0, 0, FULL };

	if (length != CHANNELS * step && length != MOST_PARTS * step)
		return refused;
	for (size_t i = 0; i < length; i += step) {
		int high = string_hex_digit(digits[i]),
		    low = string_hex_digit(digits[i + step - 1]);

		if (high < 0 || low < 0)
			return refused;
		parts[i / step] = high * 16 + low;
	}
	return from_channels(parts, parts[CHANNELS]);
}

/* Cuts @text into its parts. Returns how many there are, or one too many. */
static size_t split(char *text, char *parts[MOST_PARTS])
{
	size_t count = 0;
	char *rest;

	for (char *part = strtok_r(text, SEPARATORS, &rest); part && count <= MOST_PARTS;
	     part = strtok_r(NULL, SEPARATORS, &rest), count++) {
		if (count < MOST_PARTS)
			parts[count] = part;
	}
	return count;
}

/* A number, or a percentage of @whole. */
static double read_part(const char *part, double whole)
{
	return quantity_read(part, UNIT_FRACTION).number * (strchr(part, '%') ? whole : 1);
}

static struct color_reading from_hsl(char *const *parts, double alpha)
{
	static const int starts[CHANNELS] = { 0, 8, 4 };
	double turns = quantity_read(parts[0], UNIT_DEGREES).number / 360;
	double saturation = quantity_read(parts[1], UNIT_PERCENT).number / 100;
	double lightness = quantity_read(parts[2], UNIT_PERCENT).number / 100;
	double swing = saturation * fmin(lightness, 1 - lightness), channels[CHANNELS];

	if (isnan(turns) ||
	    !(saturation >= 0 && saturation <= 1 && lightness >= 0 && lightness <= 1))
		return refused;
	for (size_t i = 0; i < CHANNELS; i++) {
		double place = fmod(starts[i] + 12 * (turns - floor(turns)), 12);
		double level = lightness - swing * fmax(-1, fmin(1, fmin(place - 3, 9 - place)));

		channels[i] = FULL * fmax(0, fmin(1, level));
	}
	return from_channels(channels, alpha);
}

/* @function is "rgb", "hsla" or the like, or "" for channels that stand by themselves. */
static struct color_reading from_parts(const char *function, char *text)
{
	bool has_point = strchr(text, '.') && !strchr(text, '%');
	char *parts[MOST_PARTS];
	size_t count = split(text, parts);
	double channels[CHANNELS];

	if (count != CHANNELS && count != MOST_PARTS)
		return refused;
	for (size_t i = 0; i < CHANNELS; i++)
		channels[i] = read_part(parts[i], FULL);
	if (!*function && count == MOST_PARTS)
		return from_channels(channels, FULL).is_valid ? fourth_channel : refused;
	if (!*function)
		return from_bare_channels(channels, has_point);

	double alpha = count == MOST_PARTS ? FULL * read_part(parts[CHANNELS], 1) : FULL;

	if (strcmp(function, "rgb") == 0 || strcmp(function, "rgba") == 0)
		return from_channels(channels, alpha);
	if (strcmp(function, "hsl") == 0 || strcmp(function, "hsla") == 0)
		return from_hsl(parts, alpha);
	return refused;
}

static struct color_reading from_name(const char *text)
{
	struct color_reading reading = refused;
	char name[SPELLING_SIZE] = "";

	for (size_t used = 0; *text; text++) {
		if (!strchr(" _-", *text))
			name[used++] = *text;
	}
	reading.is_valid = color_from_name(name, &reading.color);
	return reading;
}

static struct color_reading from_word(const char *word)
{
	/* "080" is no way to write 80. */
	bool is_padded = word[0] == '0' && word[1] && word[1] != '.';
	bool is_decimal = !word[strspn(word, "0123456789.")] && !is_padded;
	struct color_reading grey =
		from_grey(is_decimal ? quantity_read(word, UNIT_NONE).number : -1);

	if (grey.is_valid)
		return grey;
	if (strncmp(word, "0x", 2) == 0)
		return strlen(word + 2) == strlen("rrggbb") ? from_hex(word + 2) : refused;
	/* Without its "#", "1000" is a grey that is too high rather than "#rgba". */
	return strlen(word) == MOST_PARTS ? refused : from_hex(word);
}

static struct color_reading from_text(char *text)
{
	struct color_reading named = from_name(text);
	size_t opening = strcspn(text, "(["), length = strlen(text);

	if (named.is_valid)
		return named;
	if (*text == '#')
		return from_hex(text + 1);
	if (!text[opening])
		return strpbrk(text, SEPARATORS) ? from_parts("", text) : from_word(text);
	if (text[length - 1] != (text[opening] == '(' ? ')' : ']'))
		return refused;
	text[length - 1] = text[opening] = '\0';
	text[strcspn(text, " ")] = '\0';
	return from_parts(text, text + opening + 1);
}

struct color_reading color_read(const json_t *value)
{
	char folded[SPELLING_SIZE];

	if (json_is_number(value))
		return from_grey(json_number_value(value));
	if (json_array_size(value) == MOST_PARTS)
		return fourth_channel;
	if (json_array_size(value) == CHANNELS)
		return from_json_channels((const json_t *[]){ json_array_get(value, 0),
							      json_array_get(value, 1),
							      json_array_get(value, 2) });
	if (json_object_size(value) == CHANNELS)
		return from_json_channels((const json_t *[]){ json_object_get(value, "r"),
							      json_object_get(value, "g"),
							      json_object_get(value, "b") });
	return spelling_fold(json_string_value(value), folded) ? from_text(folded) : refused;
}
