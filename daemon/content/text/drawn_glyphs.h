/* Glyphs from the fonts and icons that are drawn for the project. No file is read for them. */
#pragma once

#include "daemon/content/text/font.h"
#include "daemon/content/text/glyph.h"

/* For a typeface whose font is drawn. */
struct line_metrics drawn_measure(const struct typeface *typeface);
/*
 * Fills in an empty glyph, by its code, from whichever drawn font or icon suits @line best. Sets
 * glyph.is_awaited if a fallback font may have a better one. Returns false if there is none.
 */
bool drawn_load_glyph(const struct typeface *typeface, const struct line_metrics *line,
		      struct glyph *glyph);
