/* The picture of one character, and what can be done to it. Any thread may use a glyph of its own.
 */
#pragma once

#include "daemon/content/image/bitmap.h"

/* Of a line of text, in the layer's pixels. */
struct line_metrics {
	int pitch, cap_height, descent, digit_width;
	int gap;            /* the blank columns that end most glyphs */
	int above, beneath; /* the rows on each side of the baseline that any glyph may take */
};

enum glyph_state {
	GLYPH_MISSING,  /* no font has it, and a box stands for it */
	GLYPH_LIKENESS, /* no font has it either, and its picture is of something like it */
	GLYPH_READY,
};

struct glyph {
	uint32_t code;
	enum glyph_state state;
	bool is_awaited; /* the fallback fonts are being read for it, and it is not drawn until then
			  */
	int source;      /* the fallback font that it is from, or 0 */

	/* In the layer's pixels: the ink's place, right of the pen and above the baseline. */
	int advance, left, top;

	/* In its own pixels, of which each is @scale of the layer's across. Rows come first. */
	int width, height, scale;
	uint8_t *coverage;    /* by the text's colour; NULL if there is no ink at all */
	struct color *colors; /* of its own, which lie over that; or NULL */
};

static inline int line_rows(const struct line_metrics *line)
{
	return line->above + line->beneath;
}

static inline int glyph_bottom(const struct glyph *glyph)
{
	return glyph->top - glyph->height * glyph->scale;
}

/* Gives an empty glyph a blank picture, at a scale of 1. */
void glyph_allocate(struct glyph *glyph, int width, int height, bool has_colors);
/* Leaves only its code. */
void glyph_clear(struct glyph *glyph);
struct glyph glyph_copy(const struct glyph *glyph);
size_t glyph_bytes(const struct glyph *glyph);

/* These three are for a scale of 1. The first cuts off the blank margins. */
void glyph_crop(struct glyph *glyph);
/* Merges the rows from @first to before @end until only @rows are left of them. The top stays. */
void glyph_squeeze(struct glyph *glyph, int first, int end, int rows);
void glyph_enlarge(struct glyph *glyph, int scale);

/* Draws @mark, of the same scale, into @glyph, as if it were the next character. */
void glyph_overstrike(struct glyph *glyph, const struct glyph *mark);
/* Moves it up or down, if need be, into the rows of @line. */
void glyph_seat(struct glyph *glyph, const struct line_metrics *line);
/* Makes it the box that stands for a character which no font has: an outline, or a chequer. */
void glyph_draw_box(struct glyph *glyph, const struct line_metrics *line, int scale,
		    bool is_chequered);
