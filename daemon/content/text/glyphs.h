/* Rendered glyphs for some characters of a font. They are used without the font's file. */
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
	struct fonts *fonts; /* set once these are counted in fonts->glyph_bytes */
	int references;
	int line_height, cap_height, descent, digit_width;
	struct glyph box; /* for what the font lacks */
	struct glyph *all;
	size_t count, bytes;
};

/* Returns glyphs for at least @wanted, to be released with glyphs_unref(). NULL on a problem. */
struct glyphs *glyphs_get(const struct typeface *typeface, const struct characters *wanted,
			  struct problem *problem);
/* Takes NULL. */
void glyphs_unref(struct glyphs *glyphs);
/* Returns the box if there is no such glyph. */
const struct glyph *glyphs_find(const struct glyphs *glyphs, uint32_t code);
