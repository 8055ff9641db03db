/* Where each glyph of a typeface comes from, short of the fallback fonts. */
#pragma once

#include "daemon/content/text/face_glyphs.h"

struct glyph_source {
	const struct typeface *typeface;
	struct line_metrics line;
	struct face face; /* unless the font is drawn */
};

/* On success, to be closed. It cannot fail for a drawn font, which needs no @problem. */
bool glyph_source_open(struct glyph_source *source, const struct typeface *typeface,
		       struct problem *problem);
void glyph_source_close(struct glyph_source *source);
/*
 * The best that can be had at once, to be released with glyph_clear(). If it is not ready, it is
 * also awaited.
 */
struct glyph glyph_source_load(const struct glyph_source *source, uint32_t code);
/* How far @glyph moves the pen, which is a guess while it is awaited. */
int glyph_advance(const struct glyph *glyph, const struct line_metrics *line);
