#include "daemon/content/text/glyph.h"

#include <limits.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

enum {
	CLOSED_GAP_COST = 3, /* against 1 for a pixel that moves by a row */
};

static size_t area_of(const struct glyph *glyph)
{
	return (size_t)glyph->width * (size_t)glyph->height;
}

void glyph_allocate(struct glyph *glyph, int width, int height, bool has_colors)
{
	glyph->width = width;
	glyph->height = height;
	glyph->scale = 1;
	glyph->coverage = memory_new(area_of(glyph) + 1, 1);
	glyph->colors = has_colors ? memory_new(area_of(glyph) + 1, sizeof(struct color)) : NULL;
}

void glyph_clear(struct glyph *glyph)
{
	free(glyph->coverage);
	free(glyph->colors);
	*glyph = (struct glyph){ glyph->code };
}

struct glyph glyph_copy(const struct glyph *glyph)
{
	struct glyph copy = *glyph;

	if (glyph->coverage)
		copy.coverage = memory_copy(glyph->coverage, area_of(glyph));
	if (glyph->colors)
		copy.colors = memory_copy(glyph->colors, area_of(glyph) * sizeof(struct color));
	return copy;
}

size_t glyph_bytes(const struct glyph *glyph)
{
	return area_of(glyph) * (glyph->colors ? 1 + sizeof(struct color) : 1);
}

static bool has_ink(const struct glyph *glyph, int x, int y)
{
	int index = y * glyph->width + x;

	return y >= 0 && y < glyph->height &&
	       (glyph->coverage[index] || (glyph->colors && glyph->colors[index].a));
}

/* Adds the ink of one pixel of @from to @to. */
static void add_pixel(struct glyph *to, int index, const struct glyph *from, int from_index)
{
	to->coverage[index] = MAX(to->coverage[index], from->coverage[from_index]);
	if (from->colors && to->colors && !to->colors[index].a)
		to->colors[index] = from->colors[from_index];
}

/* Adds the ink of @from, with its top left at @left, @top, as far as it lies on @to. */
static void add_ink(struct glyph *to, const struct glyph *from, int left, int top)
{
	for (int y = MAX(top, 0); y < MIN(top + from->height, to->height); y++) {
		for (int x = MAX(left, 0); x < MIN(left + from->width, to->width); x++)
			add_pixel(to, y * to->width + x, from, (y - top) * from->width + x - left);
	}
}

/* Gives the picture other edges, which are in its own pixels from its top left. */
static void reframe(struct glyph *glyph, int left, int top, int right, int bottom)
{
	struct glyph old = *glyph;

	glyph_allocate(glyph, right - left, bottom - top, old.colors);
	glyph->scale = old.scale;
	glyph->left += left * old.scale;
	glyph->top -= top * old.scale;
	add_ink(glyph, &old, -left, -top);
	glyph_clear(&old);
}

void glyph_crop(struct glyph *glyph)
{
	int left = INT_MAX, top = INT_MAX, right = 0, bottom = 0;

	for (int y = 0; y < glyph->height; y++) {
		for (int x = 0; x < glyph->width; x++) {
			if (!has_ink(glyph, x, y))
				continue;
			left = MIN(left, x);
			top = MIN(top, y);
			right = MAX(right, x + 1);
			bottom = y + 1;
		}
	}
	if (right) {
		reframe(glyph, left, top, right, bottom);
		return;
	}

	int advance = glyph->advance;

	glyph_clear(glyph);
	glyph->advance = advance;
	glyph->scale = 1;
}

/* What is lost if row @y and the next become one. */
static int merging_cost(const struct glyph *glyph, int y)
{
	int cost = 0;

	for (int x = 0; x < glyph->width; x++) {
		bool upper = has_ink(glyph, x, y), lower = has_ink(glyph, x, y + 1);

		if (upper != lower)
			cost += has_ink(glyph, x, upper ? y + 2 : y - 1) ? CLOSED_GAP_COST : 1;
	}
	return cost;
}

static void merge_rows(struct glyph *glyph, int y)
{
	int next = (y + 1) * glyph->width;
	size_t rest = area_of(glyph) - (size_t)next - (size_t)glyph->width;

	for (int i = next; i < next + glyph->width; i++)
		add_pixel(glyph, i - glyph->width, glyph, i);
	memmove(glyph->coverage + next, glyph->coverage + next + glyph->width, rest);
	if (glyph->colors)
		memmove(glyph->colors + next, glyph->colors + next + glyph->width,
			rest * sizeof(struct color));
	glyph->height--;
}

void glyph_squeeze(struct glyph *glyph, int first, int end, int rows)
{
	for (; end - first > MAX(rows, 1); end--) {
		int cheapest = first;

		for (int y = first + 1; y + 1 < end; y++) {
			if (merging_cost(glyph, y) < merging_cost(glyph, cheapest))
				cheapest = y;
		}
		merge_rows(glyph, cheapest);
	}
}

void glyph_enlarge(struct glyph *glyph, int scale)
{
	glyph->advance *= scale;
	glyph->left *= scale;
	glyph->top *= scale;
	glyph->scale = scale;
}

void glyph_overstrike(struct glyph *glyph, const struct glyph *mark)
{
	if (!glyph->coverage || !mark->coverage)
		return;

	int x = (glyph->advance + mark->left - mark->advance - glyph->left) / glyph->scale;
	int y = (glyph->top - mark->top) / glyph->scale;

	reframe(glyph, MIN(x, 0), MIN(y, 0), MAX(x + mark->width, glyph->width),
		MAX(y + mark->height, glyph->height));
	add_ink(glyph, mark, MAX(x, 0), MAX(y, 0));
}

void glyph_seat(struct glyph *glyph, const struct line_metrics *line)
{
	glyph->top += MAX(-line->beneath - glyph_bottom(glyph), 0);
	glyph->top = MIN(glyph->top, line->above);
}

void glyph_draw_box(struct glyph *glyph, const struct line_metrics *line, int scale,
		    bool is_chequered)
{
	int width = MAX((line->digit_width - line->gap) / scale, 1);
	int height = MAX(line->cap_height / scale, 1);

	glyph_allocate(glyph, width, height, false);
	for (int y = 0; y < height; y++) {
		for (int x = 0; x < width; x++) {
			bool is_edge = x == 0 || y == 0 || x == width - 1 || y == height - 1;

			glyph->coverage[y * width + x] =
				(is_chequered ? (x + y) % 2 == 0 : is_edge) ? 255 : 0;
		}
	}
	glyph->scale = scale;
	glyph->advance = line->digit_width;
	glyph->top = line->cap_height;
}
