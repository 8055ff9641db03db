#include "daemon/content/text/layout.h"

#include <sys/param.h>

#include "daemon/base/memory.h"

struct placement {
	const struct glyph *glyph; /* NULL for a character that shows nothing */
	int x;                     /* of the ink, from the start of the line */
};

struct layout layout_new(struct glyphs *glyphs, int scale, size_t capacity)
{
	return (struct layout){
		.glyphs = glyphs,
		.scale = scale,
		.placements = memory_new(capacity + 1, sizeof(struct placement)),
		.lines = memory_new(capacity + 1, sizeof(struct text_line)),
	};
}

void layout_free(struct layout *layout)
{
	glyphs_unref(layout->glyphs);
	free(layout->placements);
	free(layout->lines);
	*layout = (struct layout){ 0 };
}

/* Places one character, moves the @pen, and returns how wide that makes the line. */
static int place(const struct layout *layout, struct placement *placement, uint32_t code, int *pen)
{
	const struct glyph *glyph = glyphs_find(layout->glyphs, code);
	bool combines = character_combines(code);

	/* An accent that the font lacks is left out, since a box would spoil the letter. */
	*placement = (struct placement){ 0 };
	if (combines && glyph->missing)
		return 0;
	if (!combines)
		*pen += glyph->advance * layout->scale;

	int x = *pen + (glyph->left - glyph->advance) * layout->scale;
	if (glyph->coverage)
		*placement = (struct placement){ glyph, x };
	/* The blank column between characters is not counted after the last one. */
	return MAX(*pen - layout->scale, glyph->coverage ? x + glyph->width * layout->scale : 0);
}

int layout_advance(const struct layout *layout, const struct characters *characters)
{
	struct placement unused;
	int pen = 0;

	for (size_t i = 0; i < characters->count; i++)
		place(layout, &unused, characters->codes[i], &pen);
	return pen;
}

static struct text_line set_line(struct layout *layout, const struct characters *characters,
				 int first, int wrap_width)
{
	struct text_line line = { first, first }, before_space = line;
	int pen = 0;

	for (; line.end < (int)characters->count; line.end++) {
		uint32_t code = characters->codes[line.end];

		if (code == '\n')
			break;
		if (code == ' ')
			before_space = line;

		int width = place(layout, &layout->placements[line.end], code, &pen);
		if (width > wrap_width && line.end > first && !character_combines(code))
			return before_space.end > first ? before_space : line;
		line.width = MAX(line.width, width);
	}
	return line;
}

static void measure_ink(struct layout *layout)
{
	const struct text_line *top = layout->lines, *bottom = top + layout->line_count - 1;

	layout->ascent = layout->descent = 0;
	for (int i = top->first; i < top->end; i++) {
		const struct glyph *glyph = layout->placements[i].glyph;

		if (glyph)
			layout->ascent = MAX(layout->ascent, glyph->top * layout->scale);
	}
	for (int i = bottom->first; i < bottom->end; i++) {
		const struct glyph *glyph = layout->placements[i].glyph;

		if (glyph)
			layout->descent =
				MAX(layout->descent, (glyph->height - glyph->top) * layout->scale);
	}
}

void layout_set(struct layout *layout, const struct characters *characters, int wrap_width)
{
	layout->line_count = layout->width = 0;
	for (int next = 0;;) {
		struct text_line line = set_line(layout, characters, next, wrap_width);

		layout->lines[layout->line_count++] = line;
		layout->width = MAX(layout->width, line.width);
		if (line.end == (int)characters->count)
			break;

		uint32_t breaker = characters->codes[line.end];
		next = line.end + (breaker == '\n' || breaker == ' ');
	}
	measure_ink(layout);
}

static void stamp(const struct glyph *glyph, int scale, struct bitmap *bitmap, int left, int top)
{
	int right = MIN(left + glyph->width * scale, bitmap->width);
	int bottom = MIN(top + glyph->height * scale, bitmap->height);

	if (right <= 0 || left >= right)
		return;
	for (int y = MAX(top, 0); y < bottom; y++) {
		const uint8_t *row =
			glyph->coverage + (ptrdiff_t)((y - top) / scale) * glyph->width;

		for (int x = MAX(left, 0); x < right; x++) {
			struct color *pixel = bitmap_at(bitmap, x, y);

			pixel->a = MAX(pixel->a, row[(x - left) / scale]);
		}
	}
}

void layout_stamp(const struct layout *layout, const struct text_line *line, struct bitmap *bitmap,
		  int x, int baseline)
{
	for (int i = line->first; i < line->end; i++) {
		const struct placement *placement = &layout->placements[i];

		if (placement->glyph)
			stamp(placement->glyph, layout->scale, bitmap, x + placement->x,
			      baseline - placement->glyph->top * layout->scale);
	}
}
