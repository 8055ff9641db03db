/* Glyphs from the system's large fonts, for the characters that no other font has. */
#pragma once

#include "daemon/content/text/glyph.h"

/*
 * Replaces those of @glyphs, which are in order, that a font under @folder has at the size of
 * @line. It stops once they take @most_bytes. This is slow, and for any thread.
 */
void fallback_load(const char *folder, const struct line_metrics *line, struct glyph *glyphs,
		   size_t count, size_t most_bytes);
