#include "daemon/content/text/face_glyphs.h"

#include <sys/param.h>

#include "daemon/base/limits.h"
#include "daemon/content/image/fit.h"

#include FT_BITMAP_H

enum {
	SMALLEST_CLEAR_EM = 10,
	LARGEST_CRISP_EM = 20, /* up to here, grey edges blur more than they smooth */
	LARGEST_PICTURE = 128, /* beyond the font's own size, more pixels show nothing more */
};

static const uint8_t *row_of(const FT_Bitmap *bitmap, int y)
{
	return bitmap->buffer + (ptrdiff_t)y * bitmap->pitch;
}

/* @bitmap has one byte a pixel. */
static void copy_coverage(struct glyph *glyph, const FT_Bitmap *bitmap)
{
	glyph_allocate(glyph, (int)bitmap->width, (int)bitmap->rows, false);
	for (int y = 0; y < glyph->height; y++) {
		for (int x = 0; x < glyph->width; x++)
			glyph->coverage[y * glyph->width + x] =
				(uint8_t)(row_of(bitmap, y)[x] * 255U / (bitmap->num_grays - 1U));
	}
}

static bool load_slot(const struct face *face, uint32_t code, FT_Int32 flags)
{
	FT_UInt index = FT_Get_Char_Index(face->ft, code);

	return index && FT_Load_Glyph(face->ft, index, FT_LOAD_RENDER | flags) == 0;
}

bool face_load_glyph(const struct face *face, struct glyph *glyph)
{
	bool crisp = face->ft->size->metrics.y_ppem <= LARGEST_CRISP_EM;
	FT_GlyphSlot slot = face->ft->glyph;
	FT_Bitmap bytes;

	if (!load_slot(face, glyph->code, crisp ? FT_LOAD_TARGET_MONO : FT_LOAD_TARGET_NORMAL))
		return false;

	FT_Bitmap_Init(&bytes);
	bool loaded = FT_Bitmap_Convert(face->library, &slot->bitmap, &bytes, 1) == 0;
	if (loaded) {
		glyph->advance = (int)MIN(MAX((slot->advance.x + 32) / 64, 0), LIMIT_SIDE);
		glyph->left = slot->bitmap_left;
		glyph->top = slot->bitmap_top;
		copy_coverage(glyph, &bytes);
		glyph_crop(glyph);
	}
	FT_Bitmap_Done(face->library, &bytes);
	return loaded;
}

/* FreeType gives blue, green, red and alpha, premultiplied. */
static struct color straighten(const uint8_t *bytes)
{
	unsigned alpha = MAX(bytes[3], 1U);

	return (struct color){ (uint8_t)MIN(bytes[2] * 255U / alpha, 255U),
			       (uint8_t)MIN(bytes[1] * 255U / alpha, 255U),
			       (uint8_t)MIN(bytes[0] * 255U / alpha, 255U), bytes[3] };
}

bool face_load_picture(const struct face *face, struct glyph *glyph,
		       const struct line_metrics *line)
{
	const FT_Bitmap *bitmap = &face->ft->glyph->bitmap;
	struct glyph whole = { 0 };

	if (!load_slot(face, glyph->code, FT_LOAD_COLOR) ||
	    bitmap->pixel_mode != FT_PIXEL_MODE_BGRA)
		return false;
	glyph_allocate(&whole, (int)bitmap->width, (int)bitmap->rows, true);
	for (int y = 0; y < whole.height; y++) {
		for (int x = 0; x < whole.width; x++)
			whole.colors[y * whole.width + x] =
				straighten(row_of(bitmap, y) + (ptrdiff_t)4 * x);
	}
	glyph_crop(&whole);
	if (!whole.colors)
		return false;

	int scale = howmany(line_rows(line), LARGEST_PICTURE), side = line_rows(line) / scale;

	glyph_allocate(glyph, side, side, true);
	bitmap_fit(&(struct bitmap){ side, side, glyph->colors },
		   &(struct bitmap){ whole.width, whole.height, whole.colors }, FIT_CONTAIN);
	glyph_clear(&whole);
	glyph->scale = scale;
	glyph->advance = line_rows(line) + line->gap;
	glyph->top = line->above;
	return true;
}

/* The em size for a line of @rows. A low line drops the room for accents, to stay legible. */
static long em_for_line(FT_Face face, long rows)
{
	long span = MAX(face->ascender - face->descender, face->units_per_EM);

	return MAX((rows * face->units_per_EM + span / 2) / span, MIN(rows, SMALLEST_CLEAR_EM));
}

static bool set_size(FT_Face face, const struct typeface *typeface)
{
	if (!FT_IS_SCALABLE(face))
		return FT_Select_Size(face, 0) == 0;

	long em = typeface->em ? typeface->em : em_for_line(face, typeface->rows);
	return FT_Set_Pixel_Sizes(face, 0, (FT_UInt)em) == 0;
}

/* Only the measures are left of it. It has no height if the font lacks it. */
static struct glyph sample(const struct face *face, uint32_t code)
{
	struct glyph glyph = { code };

	face_load_glyph(face, &glyph);
	free(glyph.coverage);
	glyph.coverage = NULL;
	return glyph;
}

static int within(long pixels, int least)
{
	return (int)MIN(MAX(pixels, least), LIMIT_SIDE);
}

/* Measures by the ink: a font's own metrics leave room for rare glyphs, which wastes rows. */
bool face_prepare(const struct face *face, const struct typeface *typeface,
		  struct line_metrics *line)
{
	if (!set_size(face->ft, typeface))
		return false;

	const FT_Size_Metrics *metrics = &face->ft->size->metrics;
	struct glyph digit = sample(face, '0'), capital = sample(face, 'H');
	struct glyph descender = sample(face, 'g');
	long height = typeface->rows ? typeface->rows : metrics->height / 64;
	long descent = descender.height ? -glyph_bottom(&descender) : -metrics->descender / 64;
	int scale = typeface->scale;

	if (!capital.height)
		capital = digit;
	*line = (struct line_metrics){
		.pitch = scale * within(typeface->font->pitch ? typeface->font->pitch : height, 1),
		.cap_height =
			scale * within(capital.height ? capital.top : metrics->ascender / 64, 1),
		.descent = scale * within(descent, -LIMIT_SIDE),
		.digit_width = scale *
			       within(digit.advance ? digit.advance : metrics->max_advance / 64, 2),
		.gap = scale,
	};
	line->beneath = MAX(MIN(line->descent, line->pitch - line->cap_height), 0);
	line->above = line->pitch - line->beneath;
	return true;
}
