#include "daemon/content/text/glyphs.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/content/text/face.h"

#include FT_BITMAP_H

enum {
	SMALLEST_CLEAR_EM = 10,
	LARGEST_CRISP_EM = 20, /* up to here, grey edges blur more than they smooth */
	MAX_MEGABYTES = 2,
	MAX_MEGABYTES_IN_ALL = 6,
	GLYPH_OVERHEAD_BYTES = sizeof(struct glyph) + 24, /* with what malloc() adds */
	MAX_KEPT_BYTES = 32 << 10,
	ASCII_COUNT = '~' - ' ' + 1,
};

static int compare_codes(const void *a, const void *b)
{
	uint32_t first = ((const struct glyph *)a)->code, second = ((const struct glyph *)b)->code;

	return (first > second) - (first < second);
}

static const struct glyph *look_up(const struct glyphs *glyphs, uint32_t code)
{
	struct glyph key = { .code = code };

	return bsearch(&key, glyphs->all, glyphs->count, sizeof(key), compare_codes);
}

const struct glyph *glyphs_find(const struct glyphs *glyphs, uint32_t code)
{
	const struct glyph *glyph = look_up(glyphs, code);

	return glyph && !glyph->missing ? glyph : &glyphs->box;
}

/*
 * Lists the codes to load, in order and once each. A bitmap font is slow to open and its glyphs are
 * small, so all of ASCII is added for later texts. For a scalable font, only the characters that
 * measure() needs are added.
 */
static void list_codes(struct glyphs *glyphs, const struct characters *wanted, bool scalable)
{
	struct glyph *all = memory_new(wanted->count + ASCII_COUNT, sizeof(*all));
	size_t count = 0;

	for (uint32_t code = ' '; code <= '~'; code++) {
		if (!scalable || strchr("0Hg", (int)code))
			all[count++].code = code;
	}
	for (size_t i = 0; i < wanted->count; i++)
		all[count++].code = wanted->codes[i];
	qsort(all, count, sizeof(*all), compare_codes);
	for (size_t i = 0; i < count; i++) {
		if (i == 0 || all[i].code != all[glyphs->count - 1].code)
			all[glyphs->count++].code = all[i].code;
	}
	glyphs->all = memory_copy(all, glyphs->count * sizeof(*all));
	glyphs->bytes = glyphs->count * sizeof(*all);
	free(all);
}

static unsigned level_at(const FT_Bitmap *bitmap, int x, int y)
{
	return bitmap->buffer[(ptrdiff_t)y * bitmap->pitch + x];
}

/* Copies @bitmap, which has one byte a pixel, into @glyph without its blank margins. */
static void keep_ink(struct glyph *glyph, const FT_Bitmap *bitmap)
{
	int left = INT_MAX, top = INT_MAX, right = 0, bottom = 0;

	for (int y = 0; y < (int)bitmap->rows; y++) {
		for (int x = 0; x < (int)bitmap->width; x++) {
			if (!level_at(bitmap, x, y))
				continue;
			left = MIN(left, x);
			top = MIN(top, y);
			right = MAX(right, x + 1);
			bottom = y + 1;
		}
	}
	if (!right)
		return;

	glyph->left += left;
	glyph->top -= top;
	glyph->width = right - left;
	glyph->height = bottom - top;

	uint8_t *pixel = glyph->coverage = memory_new((size_t)glyph->width, (size_t)glyph->height);
	for (int y = top; y < bottom; y++) {
		for (int x = left; x < right; x++)
			*pixel++ =
				(uint8_t)(level_at(bitmap, x, y) * 255 / (bitmap->num_grays - 1U));
	}
}

static bool load(struct glyph *glyph, const struct face *face)
{
	bool crisp = face->ft->size->metrics.y_ppem <= LARGEST_CRISP_EM;
	FT_Int32 flags = FT_LOAD_RENDER | (crisp ? FT_LOAD_TARGET_MONO : FT_LOAD_TARGET_NORMAL);
	FT_UInt index = FT_Get_Char_Index(face->ft, glyph->code);
	FT_GlyphSlot slot = face->ft->glyph;
	FT_Bitmap bytes;

	if (!index || FT_Load_Glyph(face->ft, index, flags) != 0)
		return false;

	FT_Bitmap_Init(&bytes);
	bool loaded = FT_Bitmap_Convert(face->library, &slot->bitmap, &bytes, 1) == 0;
	if (loaded) {
		glyph->advance = (int)MIN(MAX((slot->advance.x + 32) / 64, 0), LIMIT_SIDE);
		glyph->left = slot->bitmap_left;
		glyph->top = slot->bitmap_top;
		keep_ink(glyph, &bytes);
	}
	FT_Bitmap_Done(face->library, &bytes);
	return loaded;
}

/* Measures by the ink: a font's own metrics leave room for rare glyphs, which wastes rows. */
static void measure(struct glyphs *glyphs, const struct typeface *typeface, FT_Face face)
{
	const FT_Size_Metrics *metrics = &face->size->metrics;
	const struct glyph *capital = look_up(glyphs, 'H'), *digit = look_up(glyphs, '0');
	const struct glyph *descender = look_up(glyphs, 'g');
	int height = typeface->line_height ? typeface->line_height : (int)(metrics->height / 64);

	if (!capital->coverage)
		capital = digit;
	glyphs->line_height = typeface->font->ink_rows ? typeface->font->ink_rows : height;
	glyphs->line_height = MIN(MAX(glyphs->line_height, 1), LIMIT_SIDE);
	glyphs->cap_height = capital->coverage ? capital->top : (int)(metrics->ascender / 64);
	glyphs->cap_height = MIN(MAX(glyphs->cap_height, 1), LIMIT_SIDE);
	glyphs->descent = descender->coverage ? descender->height - descender->top
					      : (int)(-metrics->descender / 64);
	glyphs->digit_width = digit->advance ? digit->advance : (int)(metrics->max_advance / 64);
	glyphs->digit_width = MIN(MAX(glyphs->digit_width, 2), LIMIT_SIDE);
}

static void draw_box(struct glyphs *glyphs)
{
	int width = glyphs->digit_width - 1, height = glyphs->cap_height;
	uint8_t *pixel = memory_new((size_t)width, (size_t)height);

	glyphs->box = (struct glyph){
		.advance = glyphs->digit_width,
		.top = height,
		.width = width,
		.height = height,
		.coverage = pixel,
		.missing = true,
	};
	for (int y = 0; y < height; y++) {
		for (int x = 0; x < width; x++)
			*pixel++ = x == 0 || y == 0 || x == width - 1 || y == height - 1 ? 255 : 0;
	}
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

	long em = typeface->em ? typeface->em : em_for_line(face, typeface->line_height);
	return FT_Set_Pixel_Sizes(face, 0, (FT_UInt)em) == 0;
}

static bool load_all(struct glyphs *glyphs, const struct typeface *typeface,
		     const struct face *face, struct problem *problem)
{
	if (!set_size(face->ft, typeface))
		return problem_set(problem, PROBLEM_INVALID, "%s cannot be set in this size",
				   typeface->font->name);
	for (struct glyph *glyph = glyphs->all; glyph < glyphs->all + glyphs->count; glyph++) {
		glyph->missing = !load(glyph, face) && glyph->code != ' ';
		glyphs->bytes += (size_t)glyph->width * (size_t)glyph->height;
		if (glyphs->bytes > (size_t)MAX_MEGABYTES << 20)
			return problem_set(problem, PROBLEM_INVALID,
					   "the glyphs of this text take more than %d MB; use a "
					   "smaller size, or fewer different characters",
					   MAX_MEGABYTES);
	}
	measure(glyphs, typeface, face->ft);
	draw_box(glyphs);

	/* A font of digits or symbols may have no space. */
	for (size_t i = 0; i < glyphs->count && glyphs->all[i].code <= ' '; i++) {
		if (!glyphs->all[i].advance)
			glyphs->all[i].advance = glyphs->digit_width;
	}
	return true;
}

static size_t footprint(const struct glyphs *glyphs)
{
	return glyphs->bytes + glyphs->count * GLYPH_OVERHEAD_BYTES;
}

/* Counts @glyphs against the limit for all texts. A small set is never refused. */
static bool count_in(struct glyphs *glyphs, struct fonts *fonts, struct problem *problem)
{
	size_t bytes = footprint(glyphs);

	if (bytes > MAX_KEPT_BYTES && fonts->glyph_bytes + bytes > (size_t)MAX_MEGABYTES_IN_ALL
									   << 20)
		return problem_set(problem, PROBLEM_INVALID,
				   "the glyphs of all texts take more than %d MB; use a smaller "
				   "size, or delete a text",
				   MAX_MEGABYTES_IN_ALL);
	fonts->glyph_bytes += bytes;
	glyphs->fonts = fonts;
	return true;
}

static bool has_all(const struct glyphs *glyphs, const struct characters *wanted)
{
	for (size_t i = 0; i < wanted->count; i++) {
		if (wanted->codes[i] != '\n' && !look_up(glyphs, wanted->codes[i]))
			return false;
	}
	return true;
}

static struct glyphs *glyphs_ref(struct glyphs *glyphs)
{
	glyphs->references++;
	return glyphs;
}

struct glyphs *glyphs_get(const struct typeface *typeface, const struct characters *wanted,
			  struct problem *problem)
{
	struct font *font = typeface->font;
	struct face face;

	if (font->recent && has_all(font->recent, wanted))
		return glyphs_ref(font->recent);
	if (!face_open(&face, font->path, problem))
		return NULL;

	struct glyphs *glyphs = glyphs_ref(memory_new(1, sizeof(*glyphs)));
	list_codes(glyphs, wanted, font->scalable);
	if (!load_all(glyphs, typeface, &face, problem) ||
	    !count_in(glyphs, font->fonts, problem)) {
		glyphs_unref(glyphs);
		glyphs = NULL;
	} else if (!font->scalable && glyphs->bytes <= MAX_KEPT_BYTES) {
		glyphs_unref(font->recent);
		font->recent = glyphs_ref(glyphs);
	}
	face_close(&face);
	return glyphs;
}

void glyphs_unref(struct glyphs *glyphs)
{
	if (!glyphs || --glyphs->references > 0)
		return;
	if (glyphs->fonts)
		glyphs->fonts->glyph_bytes -= footprint(glyphs);
	for (size_t i = 0; i < glyphs->count; i++)
		free(glyphs->all[i].coverage);
	free(glyphs->box.coverage);
	free(glyphs->all);
	free(glyphs);
}
