/* The fonts' internal structures, and how a font is found or chosen for a text. */
#pragma once

#include "daemon/content/drawn/sheet.h"
#include "daemon/content/text/characters.h"
#include "daemon/content/text/fonts.h"

enum {
	DRAWN_FONTS = 3,
	RECENT_GLYPH_SETS = 8,
};

struct font {
	struct fonts *fonts; /* the set that it belongs to */
	char *name;
	char *path; /* NULL for one that is drawn for the project */
	bool built_in, scalable;
	int width, height; /* of a character; 0 where that is not fixed */
	int pitch;         /* from line to line; 0 to go by the file */

	/* Of a drawn font. */
	int cap_height;
	struct sheet *sheet; /* use font_sheet() */
};

struct fonts {
	struct font *all; /* the configured ones come first */
	size_t count;
	struct font *drawn;         /* the last DRAWN_FONTS of them, the smallest first */
	struct sheet *emblems;      /* use fonts_emblems() */
	char *folder;               /* of the system's fonts */
	struct font_loader *loader; /* or NULL */
	struct font_errand *errand; /* during an attempt */
	int references;             /* the owner's, and one for each job or order */

	struct glyphs *recent[RECENT_GLYPH_SETS]; /* the newest first; each may be NULL */
	size_t glyph_bytes; /* the memory of all glyphs in use, from any of the fonts */
};

/* A font at a particular size, for a particular sign. */
struct typeface {
	struct font *font;
	int scale;    /* the whole factor by which glyphs are enlarged */
	int em;       /* for a scalable font: pixels, or 0 to go by @rows */
	int rows;     /* that a line may take; 0 for as many as the font does */
	bool is_auto; /* nobody asked for this font, so a better picture of an emoji is welcome */
	bool is_mono; /* an icon in a text then has the text's colour */
};

/* The text and the space for which "auto" must choose a font. */
struct font_need {
	int width, height;
	const struct characters *samples; /* of which no line should be too wide */
	int lines;                        /* that are shown at once */
	enum {
		SHRINK_NEVER,
		SHRINK_SOMEWHAT,
		SHRINK_FREELY
	} shrink; /* whether to take a smaller font to fit the width */
};

/* NULL on a problem. */
struct font *fonts_find(struct fonts *fonts, const char *name, struct problem *problem);
struct typeface fonts_choose(struct fonts *fonts, const struct font_need *need);

/* The drawings of a drawn font, which are read when they are first wanted. */
const struct sheet *font_sheet(struct font *font);
/* Reads them all and the emblems, after which any thread may use them. */
void fonts_read_sheets(struct fonts *fonts);

static inline bool typeface_equals(const struct typeface *a, const struct typeface *b)
{
	return a->font == b->font && a->scale == b->scale && a->em == b->em && a->rows == b->rows &&
	       a->is_auto == b->is_auto && a->is_mono == b->is_mono;
}

/* Taller is better, but a font that was drawn large beats a small one enlarged to that height. */
static inline int font_merit(const struct font *font, int scale)
{
	return font ? (font->height - 2) * scale : 0;
}
