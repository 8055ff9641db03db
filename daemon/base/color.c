#include "daemon/base/color.h"

#include <string.h>

#include "daemon/base/strings.h"

bool color_from_hex(const char *digits, struct color *color)
{
	size_t length = strlen(digits), step = length == 3 ? 1 : 2;
	uint8_t parts[4] = { 0, 0, 0, 255 };

	if (length != 3 && length != 6 && length != 8)
		return false;
	for (size_t i = 0; i < length; i += step) {
		int high = string_hex_digit(digits[i]),
		    low = string_hex_digit(digits[i + step - 1]);

		if (high < 0 || low < 0)
			return false;
		parts[i / step] = (uint8_t)(high * 16 + low);
	}
	*color = (struct color){ parts[0], parts[1], parts[2], parts[3] };
	return true;
}

static bool read_byte(const json_t *value, uint8_t *byte)
{
	if (!json_is_integer(value) || json_integer_value(value) < 0 ||
	    json_integer_value(value) > 255)
		return false;
	*byte = (uint8_t)json_integer_value(value);
	return true;
}

bool color_from_json(const json_t *value, struct color *color)
{
	const char *text = json_string_value(value);
	uint8_t parts[3];

	if (text)
		return text[0] == '#' && color_from_hex(text + 1, color);
	for (size_t i = 0; i < 3; i++) {
		if (!read_byte(json_array_size(value) == 3 ? json_array_get(value, i) : value,
			       &parts[i]))
			return false;
	}
	*color = (struct color){ parts[0], parts[1], parts[2], 255 };
	return true;
}

json_t *color_to_json(struct color color)
{
	if (color.a == 255)
		return json_sprintf("#%02x%02x%02x", color.r, color.g, color.b);
	return json_sprintf("#%02x%02x%02x%02x", color.r, color.g, color.b, color.a);
}

struct color color_paint(struct color ink, struct color paper, unsigned coverage)
{
	unsigned over = ink.a * coverage, under = paper.a * (255 * 255 - over) / 255;
	unsigned total = over + under;

	if (over == 0)
		return paper;
	return (struct color){
		(uint8_t)((ink.r * over + paper.r * under + total / 2) / total),
		(uint8_t)((ink.g * over + paper.g * under + total / 2) / total),
		(uint8_t)((ink.b * over + paper.b * under + total / 2) / total),
		(uint8_t)((total + 127) / 255),
	};
}
