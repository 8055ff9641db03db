/* Glyphs set in lines. Measures are in the layer's pixels. */
#pragma once

#include "daemon/content/image/bitmap.h"
#include "daemon/content/text/glyphs.h"

struct text_line {
	int first, end; /* its range in layout.placements */
	int width;
};

/* Start it zeroed, and give it glyphs. */
struct layout {
	struct glyphs *glyphs; /* a reference of its own */
	struct placement *placements;
	struct text_line *lines;
	size_t room; /* in both of those */
	int line_count;
	int width;           /* of the longest line */
	int ascent, descent; /* of the ink above the first baseline, and below the last */
	bool has_colors;     /* some of its glyphs have their own */
};

void layout_free(struct layout *layout);
/*
 * Lines wider than @wrap_width are broken, at a space if there is one. Allocates only for more
 * characters than it has had before.
 */
void layout_set(struct layout *layout, const struct characters *characters, int wrap_width);
/* How far @characters move the pen. */
int layout_advance(const struct layout *layout, const struct characters *characters);

/* Where and how a line is drawn. */
struct stamping {
	struct bitmap *bitmap;
	/*
	 * At 0, coverage goes into the alpha channel alone, where each pixel keeps the higher one.
	 * Otherwise, the glyphs' own colours are painted with this opacity.
	 */
	uint8_t color_opacity;
};

void layout_stamp(const struct layout *layout, const struct text_line *line,
		  const struct stamping *stamping, int x, int baseline);
