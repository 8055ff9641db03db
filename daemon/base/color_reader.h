/* Colours as people and programs write them. */
#pragma once

#include "daemon/base/color.h"

struct color_reading {
	bool is_valid;
	struct color color;
	const char *meanings; /* if there are two; else NULL */
};

/*
 * Reads hexadecimal digits, a CSS name, rgb(), hsl(), three channels as a list, a text or an
 * object, or a grey from 0 to 255. A text of decimal digits that could be a grey is one.
 */
struct color_reading color_read(const json_t *value);
