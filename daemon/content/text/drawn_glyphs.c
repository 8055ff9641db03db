#include "daemon/content/text/drawn_glyphs.h"

#include <ctype.h>
#include <sys/param.h>

#include "daemon/content/drawn/emblem.h"
#include "daemon/content/drawn/letter.h"

enum {
	EMBLEM_CAP_HEIGHT = 7,  /* the rows of an icon that are above the baseline */
	ROWS_FOR_PICTURES = 12, /* from here up, a colour emoji shows more than an icon does */
};

/* Enlarged letters stay close, so that a clock in twice the size fits twice the width. */
static int gap_at(int scale)
{
	return (scale + 1) / 2;
}

struct line_metrics drawn_measure(const struct typeface *typeface)
{
	struct font *font = typeface->font;
	int scale = typeface->scale, rows = MAX(typeface->rows, font->height * scale);
	struct line_metrics line = {
		.pitch = MAX(font->pitch * scale, rows),
		.cap_height = font->cap_height * scale,
		.descent = (font->height - font->cap_height) * scale,
		.digit_width = sheet_find(font_sheet(font), "0", 1)->width * scale + gap_at(scale),
		.gap = gap_at(scale),
	};

	line.beneath = line.descent + (rows - font->height * scale + 1) / 2;
	line.above = rows - line.beneath;
	return line;
}

static bool load_letter(struct font *font, int scale, struct glyph *glyph)
{
	struct letter letter;

	if (!letter_make(&letter, font_sheet(font), glyph->code))
		return false;
	glyph_clear(glyph);
	glyph_allocate(glyph, letter.width, letter.height, false);
	for (int y = 0; y < letter.height; y++) {
		for (int x = 0; x < letter.width; x++)
			glyph->coverage[y * letter.width + x] =
				letter.pixels[y][x] == '#' ? 255 : 0;
	}
	glyph->top = font->cap_height;
	glyph_crop(glyph);
	glyph_enlarge(glyph, scale);

	/* A point keeps its whole distance, or it would join the feet of the digits around it. */
	int margin = letter.width == 1 && ispunct((int)MIN(glyph->code, 0x7fU))
			     ? scale - gap_at(scale)
			     : 0;

	glyph->left += margin;
	glyph->advance = letter.width * scale + gap_at(scale) + 2 * margin;
	return true;
}

static bool load_nearest_letter(const struct typeface *typeface, const struct line_metrics *line,
				struct glyph *glyph)
{
	struct font *drawn = typeface->font->fonts->drawn;
	int best = 0;

	if (!typeface->font->path && load_letter(typeface->font, typeface->scale, glyph))
		return true;
	for (struct font *font = drawn + DRAWN_FONTS; font-- > drawn;) {
		int scale = MIN(line_rows(line) / font->height,
				(line->cap_height + 1) / font->cap_height);

		if (font_merit(font, scale) > best && load_letter(font, scale, glyph))
			best = font_merit(font, scale);
	}
	glyph_seat(glyph, line);
	return best > 0;
}

static void copy_emblem(struct glyph *glyph, const struct drawing *emblem, bool is_mono)
{
	glyph_allocate(glyph, EMBLEM_SIDE, EMBLEM_SIDE, !is_mono);
	for (int i = 0; i < EMBLEM_SIDE * EMBLEM_SIDE; i++) {
		char pixel = drawing_at(emblem, i % EMBLEM_SIDE, i / EMBLEM_SIDE);

		if (pixel == '#' || (is_mono && pixel != '.'))
			glyph->coverage[i] = 255;
		else if (!is_mono)
			glyph->colors[i] = emblem_color(pixel);
	}
	glyph->top = EMBLEM_CAP_HEIGHT;
	glyph_crop(glyph);
}

/* With @squeezes, it may lose a row. */
static bool load_emblem(const struct typeface *typeface, const struct line_metrics *line,
			bool squeezes, struct glyph *glyph)
{
	const struct drawing *emblem =
		sheet_find_character(fonts_emblems(typeface->font->fonts), glyph->code, 1);
	int rows = line_rows(line);

	if (!emblem)
		return false;
	copy_emblem(glyph, emblem, typeface->is_mono);
	if (glyph->height > rows + squeezes) {
		glyph_clear(glyph);
		return false;
	}
	glyph_squeeze(glyph, 0, glyph->height, rows);
	glyph->left = 0;
	glyph->advance = glyph->width;
	glyph_enlarge(glyph, MAX(rows / MAX(glyph->height, EMBLEM_CAP_HEIGHT), 1));
	glyph->advance += line->gap;
	glyph_seat(glyph, line);
	glyph->is_awaited = rows >= ROWS_FOR_PICTURES && !typeface->is_mono &&
			    (typeface->is_auto || typeface->font->path);
	return true;
}

bool drawn_load_glyph(const struct typeface *typeface, const struct line_metrics *line,
		      struct glyph *glyph)
{
	bool may_be_emblem = glyph->code > '~';

	return (may_be_emblem && load_emblem(typeface, line, false, glyph)) ||
	       load_nearest_letter(typeface, line, glyph) ||
	       (may_be_emblem && load_emblem(typeface, line, true, glyph));
}
