/* One of the fonts, and how a text comes by its own. */
#pragma once

#include "daemon/content/text/fonts.h"

struct font {
	struct fonts *fonts; /* that it is one of */
	char *name, *path;
	bool built_in, scalable;
	int width, height;     /* of a character; 0 where that is not fixed */
	int ink_rows;          /* from accents to descenders; 0 if "auto" never takes this font */
	struct glyphs *recent; /* kept by glyphs_get() */
};

struct fonts {
	struct font *all; /* the configured ones come first */
	size_t count;
	size_t glyph_bytes; /* of all the glyphs that were made from them and are in use */
};

/* A font, and how large. */
struct typeface {
	struct font *font;
	int scale;       /* the whole factor by which glyphs are enlarged */
	int em;          /* for a scalable font: pixels, or 0 to go by line_height */
	int line_height; /* for a scalable font */
};

/* What "auto" has to find room for. */
struct font_need {
	int width, height;
	int columns, lines;
	bool fills_last_column; /* which most characters leave blank */
	enum {
		SHRINK_NEVER,
		SHRINK_SOMEWHAT,
		SHRINK_FREELY
	} shrink; /* to fit the width */
};

/* These two give NULL, or no font, with a problem that says what to do. */
struct font *fonts_find(struct fonts *fonts, const char *name, struct problem *problem);
struct typeface fonts_choose(struct fonts *fonts, struct font_need need, struct problem *problem);
