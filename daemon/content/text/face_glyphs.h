/* Glyphs from a font file. */
#pragma once

#include "daemon/content/text/face.h"
#include "daemon/content/text/font.h"
#include "daemon/content/text/glyph.h"

/* Sets the size that @typeface asks for, and measures the font in it. */
bool face_prepare(const struct face *face, const struct typeface *typeface,
		  struct line_metrics *line);

/* These fill in an empty glyph, by its code, or return false if the font lacks it. */

/* At a scale of 1. */
bool face_load_glyph(const struct face *face, struct glyph *glyph);
/* From a font of colour pictures, as a square that fills @line. */
bool face_load_picture(const struct face *face, struct glyph *glyph,
		       const struct line_metrics *line);
