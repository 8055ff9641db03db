/* Glyphs set in lines. Measures are in the layer's pixels. */
#pragma once

#include "daemon/content/image/bitmap.h"
#include "daemon/content/text/glyphs.h"

struct text_line {
	int first, end; /* its range in layout.placements */
	int width;
};

struct layout {
	struct glyphs *glyphs;
	int scale;
	struct placement *placements;
	struct text_line *lines;
	int line_count;
	int width;           /* of the longest line */
	int ascent, descent; /* of the ink above the first baseline, and below the last */
};

/* Takes over @glyphs, and makes room for @capacity characters. Release it with layout_free(). */
struct layout layout_new(struct glyphs *glyphs, int scale, size_t capacity);
/* Also accepts a zeroed layout. */
void layout_free(struct layout *layout);
/* Lines wider than @wrap_width are broken, at a space if there is one. Allocates nothing. */
void layout_set(struct layout *layout, const struct characters *characters, int wrap_width);
/* How far @characters move the pen. */
int layout_advance(const struct layout *layout, const struct characters *characters);
/* Draws @line into @bitmap's alpha channel only. Each pixel keeps the higher coverage. */
void layout_stamp(const struct layout *layout, const struct text_line *line, struct bitmap *bitmap,
		  int x, int baseline);
