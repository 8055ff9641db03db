#include "daemon/base/color.h"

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
