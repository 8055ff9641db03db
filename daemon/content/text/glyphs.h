/* The pictures of some characters of a font, which need the font's file no more. */
#pragma once

#include "daemon/content/text/characters.h"
#include "daemon/content/text/font.h"

/* Measures are in the font's own pixels, before any enlarging. */
struct glyph {
	uint32_t code;
	int advance;
	int left, top;     /* of the ink, rightwards from the pen and upwards from the baseline */
	int width, height; /* of the ink */
	uint8_t *coverage; /* rows first; NULL without ink */
	bool missing;
};

struct glyphs {
	struct fonts *fonts; /* whose glyph_bytes has these, once they are complete */
	int references;
	int line_height, cap_height, descent, digit_width;
	struct glyph box; /* for what the font lacks */
	struct glyph *all;
	size_t count, bytes;
};

/* Has at least the characters @wanted. NULL on a problem; else release it with glyphs_unref(). */
struct glyphs *glyphs_get(const struct typeface *typeface, const struct characters *wanted,
			  struct problem *problem);
/* Takes NULL. */
void glyphs_unref(struct glyphs *glyphs);
/* The box if there is no such glyph. */
const struct glyph *glyphs_find(const struct glyphs *glyphs, uint32_t code);
