/* The fonts' internal structures, and how a font is found or chosen for a text. */
#pragma once

#include "daemon/content/text/fonts.h"

struct font {
	struct fonts *fonts; /* the set that it belongs to */
	char *name, *path;
	bool built_in, scalable;
	int width, height;     /* of a character; 0 where that is not fixed */
	int ink_rows;          /* from accents to descenders; 0 if "auto" never takes this font */
	struct glyphs *recent; /* the glyphs that glyphs_get() has cached */
};

struct fonts {
	struct font *all; /* the configured ones come first */
	size_t count;
	size_t glyph_bytes; /* the memory of all glyphs in use, from any of the fonts */
};

/* A font at a particular size. */
struct typeface {
	struct font *font;
	int scale;       /* the whole factor by which glyphs are enlarged */
	int em;          /* for a scalable font: pixels, or 0 to go by line_height */
	int line_height; /* for a scalable font */
};

/* The text and the space for which "auto" must choose a font. */
struct font_need {
	int width, height;
	int columns, lines;
	/* The text inks its last column, which most characters leave blank. */
	bool fills_last_column;
	enum {
		SHRINK_NEVER,
		SHRINK_SOMEWHAT,
		SHRINK_FREELY
	} shrink; /* whether to take a smaller font to fit the width */
};

/* On a problem, fonts_find() returns NULL, and fonts_choose() a typeface whose font is NULL. */
struct font *fonts_find(struct fonts *fonts, const char *name, struct problem *problem);
struct typeface fonts_choose(struct fonts *fonts, struct font_need need, struct problem *problem);
