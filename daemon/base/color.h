/* An RGBA colour, and how it is written in JSON. */
#pragma once

#include <stdint.h>

#include "daemon/base/json.h"

/* Alpha is straight, not premultiplied. */
struct color {
	uint8_t r, g, b, a;
};

/* The luma by Rec. 601. A grey keeps its value. */
static inline uint8_t color_luma(unsigned r, unsigned g, unsigned b)
{
	return (uint8_t)((299 * r + 587 * g + 114 * b + 500) / 1000);
}

/* @ink over @paper, where the ink covers @coverage 255ths of the pixel. */
struct color color_paint(struct color ink, struct color paper, unsigned coverage);

json_t *color_to_json(struct color color);
