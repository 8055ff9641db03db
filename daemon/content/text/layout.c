#include "daemon/content/text/layout.h"

#include <limits.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/content/text/glyph_source.h"

/* A mark shares the cell of its letter. */
struct placement {
	const struct glyph *glyph; /* NULL for a character that shows nothing */
	int left, right;           /* of its cell, from the start of the line */
	int offset;                /* of the ink in that cell */
};

void layout_free(struct layout *layout)
{
	glyphs_unref(layout->glyphs);
	free(layout->placements);
	free(layout->lines);
	*layout = (struct layout){ 0 };
}

/*
 * A mark is made for the letters of its own font, and would spoil those of another. So would a box,
 * if the mark is missing.
 */
static struct placement place_mark(const struct glyph *mark, const struct placement *letter)
{
	bool shows = mark->coverage && mark->state == GLYPH_READY &&
		     mark->source == (letter->glyph ? letter->glyph->source : 0);

	return (struct placement){ shows ? mark : NULL, letter->left, letter->right,
				   letter->right - letter->left + mark->left - mark->advance };
}

static struct placement place(const struct layout *layout, uint32_t code,
			      const struct placement *before)
{
	const struct glyph *glyph = glyphs_find(layout->glyphs, code);
	int right = before->right + glyph_advance(glyph, &layout->glyphs->line);

	if (character_combines(code))
		return place_mark(glyph, before);
	if (glyph->is_awaited)
		return (struct placement){ NULL, before->right, right };
	if (glyph->state == GLYPH_MISSING)
		glyph = &layout->glyphs->box;
	return (struct placement){ glyph->coverage ? glyph : NULL, before->right, right,
				   glyph->left };
}

/* How wide it makes its line. The blank columns between characters do not count after the last. */
static int reach(const struct layout *layout, const struct placement *placement)
{
	const struct glyph *glyph = placement->glyph;

	return MAX(placement->right - layout->glyphs->line.gap,
		   glyph ? placement->left + placement->offset + glyph->width * glyph->scale : 0);
}

int layout_advance(const struct layout *layout, const struct characters *characters)
{
	struct placement last = { 0 };

	for (size_t i = 0; i < characters->count; i++) {
		if (characters->codes[i] != '\n')
			last = place(layout, characters->codes[i], &last);
	}
	return last.right;
}

/* Places the characters as if all ran from left to right, and returns where the line ends. */
static int fill_line(struct layout *layout, const struct characters *characters, int first,
		     int wrap_width)
{
	struct placement last = { 0 };
	int end = first, space = first;

	for (; end < (int)characters->count && characters->codes[end] != '\n'; end++) {
		uint32_t code = characters->codes[end];

		space = code == ' ' ? end : space;
		last = layout->placements[end] = place(layout, code, &last);
		if (reach(layout, &last) > wrap_width && end > first && !character_combines(code))
			return space > first ? space : end;
	}
	return end;
}

/* Mirrors the order of some cells within the stretch that they take together. */
static void turn_round(struct placement *first, const struct placement *end)
{
	int left = INT_MAX, right = 0;

	for (const struct placement *cell = first; cell < end; cell++) {
		left = MIN(left, cell->left);
		right = MAX(right, cell->right);
	}
	for (struct placement *cell = first; cell < end; cell++)
		*cell = (struct placement){ cell->glyph, left + right - cell->right,
					    left + right - cell->left, cell->offset };
}

/* Rule L2 of Unicode's bidirectional algorithm, on the places in the line. */
static void order_line(struct layout *layout, const int8_t *levels, const struct text_line *line)
{
	int highest = 0;

	for (int i = line->first; i < line->end; i++)
		highest = MAX(highest, (int)levels[i]);
	for (int level = highest; level > 0; level--) {
		for (int first = line->first, end = first; first < line->end; first = ++end) {
			while (end < line->end && levels[end] >= level)
				end++;
			turn_round(&layout->placements[first], &layout->placements[end]);
		}
	}
}

static void measure_line(struct layout *layout, struct text_line *line)
{
	layout->descent = 0;
	for (int i = line->first; i < line->end; i++) {
		const struct glyph *glyph = layout->placements[i].glyph;

		line->width = MAX(line->width, reach(layout, &layout->placements[i]));
		if (!glyph)
			continue;
		if (line == layout->lines)
			layout->ascent = MAX(layout->ascent, glyph->top);
		layout->descent = MAX(layout->descent, -glyph_bottom(glyph));
		layout->has_colors |= glyph->colors != NULL;
	}
	layout->width = MAX(layout->width, line->width);
}

void layout_set(struct layout *layout, const struct characters *characters, int wrap_width)
{
	if (characters->count >= layout->room) {
		layout->room = characters->count + 1;
		layout->placements =
			memory_resize(layout->placements, layout->room, sizeof(struct placement));
		layout->lines =
			memory_resize(layout->lines, layout->room, sizeof(struct text_line));
	}
	layout->line_count = layout->width = layout->ascent = 0;
	layout->has_colors = false;
	for (int next = 0;;) {
		struct text_line *line = &layout->lines[layout->line_count++];

		*line = (struct text_line){ next, fill_line(layout, characters, next, wrap_width) };
		order_line(layout, characters->levels, line);
		measure_line(layout, line);
		if (line->end == (int)characters->count)
			break;

		uint32_t breaker = characters->codes[line->end];
		next = line->end + (breaker == '\n' || breaker == ' ');
	}
}

static void stamp(const struct glyph *glyph, const struct stamping *stamping, int left, int top)
{
	struct bitmap *bitmap = stamping->bitmap;
	int scale = glyph->scale, right = MIN(left + glyph->width * scale, bitmap->width);
	int bottom = MIN(top + glyph->height * scale, bitmap->height);

	if (right <= 0 || left >= right)
		return;
	for (int y = MAX(top, 0); y < bottom; y++) {
		for (int x = MAX(left, 0); x < right; x++) {
			int index = (y - top) / scale * glyph->width + (x - left) / scale;
			struct color *pixel = bitmap_at(bitmap, x, y);

			if (stamping->color_opacity)
				*pixel = color_paint(glyph->colors[index], *pixel,
						     stamping->color_opacity);
			else
				pixel->a = MAX(pixel->a, glyph->coverage[index]);
		}
	}
}

void layout_stamp(const struct layout *layout, const struct text_line *line,
		  const struct stamping *stamping, int x, int baseline)
{
	for (int i = line->first; i < line->end; i++) {
		const struct placement *placement = &layout->placements[i];
		const struct glyph *glyph = placement->glyph;

		if (glyph && (glyph->colors || !stamping->color_opacity))
			stamp(glyph, stamping, x + placement->left + placement->offset,
			      baseline - glyph->top);
	}
}
