/* Rendered glyphs for some characters of a typeface. They are used without any font's file. */
#pragma once

#include <stdatomic.h>

#include "daemon/content/text/font.h"
#include "daemon/content/text/glyph.h"

struct glyphs {
	struct typeface typeface;
	struct line_metrics line;
	atomic_int references; /* the loader's thread reads it */
	struct glyph *all;     /* by code. They stay in their places */
	size_t count;
	size_t awaited;   /* how many of them are */
	size_t bytes;     /* as counted in fonts->glyph_bytes */
	struct glyph box; /* for a character that is missing, or was not asked for */
};

/*
 * Returns glyphs for at least @wanted, to be released with glyphs_unref(). NULL on a problem. If
 * the fonts have a loader, some may still be awaited.
 */
struct glyphs *glyphs_get(const struct typeface *typeface, const struct characters *wanted,
			  struct problem *problem);
struct glyphs *glyphs_ref(struct glyphs *glyphs);
/* Takes NULL. */
void glyphs_unref(struct glyphs *glyphs);
const struct glyph *glyphs_find(const struct glyphs *glyphs, uint32_t code);
bool glyphs_have_all(const struct glyphs *glyphs, const struct characters *wanted);

/* The two halves of making a set, for an errand. Each gives NULL on a problem. */

/* Any thread may call this after fonts_read_sheets(). The result must go to glyphs_admit(). */
struct glyphs *glyphs_render(const struct typeface *typeface, const struct characters *wanted,
			     struct problem *problem);
/* Checks the limits, and has the rest sought in the fallback fonts. Takes NULL. */
struct glyphs *glyphs_admit(struct glyphs *glyphs, struct problem *problem);

/* For the loader: takes over @loaded, which has one glyph for each that is awaited, in order. */
void glyphs_complete(struct glyphs *glyphs, const struct glyph *loaded);
