/* Chooses the font that "auto" stands for. */
#include <sys/param.h>
#include <utf8proc.h>

#include "daemon/content/text/glyph_source.h"

enum {
	COMFORTABLE_ROWS = 8,  /* a line's height, when not all lines fit at once */
	LEAST_CLEAR_ROWS = 7,  /* a text would rather scroll than have fewer */
	FEWEST_IN_VIEW = 3,    /* digits, below which an enlarged text is hard to follow */
	MOST_SHRINKING = 3,    /* the most that SHRINK_SOMEWHAT may divide the merit by */
	MOST_NARROW_SCALE = 2, /* beyond it, lower case that is three columns wide falls apart */
	FALLBACK_ROWS = 16,    /* that the fallback fonts need, not to be squeezed */
};

struct search {
	struct fonts *fonts;
	const struct font_need *need;
	int lines, height; /* that must fit */
	bool needs_fallback, has_lower_case;
};

static int merit(struct typeface typeface)
{
	return font_merit(typeface.font, typeface.scale);
}

static bool fits_width(const struct glyph_source *source, const struct font_need *need)
{
	const struct characters *samples = need->samples;
	int pen = 0;

	for (size_t i = 0; i < samples->count && pen - source->line.gap <= need->width; i++) {
		if (samples->codes[i] == '\n') {
			pen = 0;
			continue;
		}

		struct glyph glyph = glyph_source_load(source, samples->codes[i]);

		pen += glyph_advance(&glyph, &source->line);
		glyph_clear(&glyph);
	}
	return pen - source->line.gap <= need->width;
}

static bool suits_scrolling(const struct glyph_source *source, const struct font_need *need)
{
	return source->typeface->scale == 1 ||
	       FEWEST_IN_VIEW * source->line.digit_width <= need->width;
}

static struct typeface size_font(const struct search *search, struct font *font, int scale)
{
	int wanted = MAX(font->pitch * scale, search->needs_fallback ? FALLBACK_ROWS : 0);

	return (struct typeface){ font, scale, .rows = MIN(wanted, search->height / search->lines),
				  .is_auto = true };
}

static int largest_scale(const struct search *search, const struct font *font)
{
	int scale = search->height / ((search->lines - 1) * font->pitch + font->height);
	bool is_narrow = font != &search->fonts->drawn[DRAWN_FONTS - 1];

	return is_narrow && search->has_lower_case ? MIN(scale, MOST_NARROW_SCALE) : scale;
}

static struct typeface best(const struct search *search,
			    bool (*suits)(const struct glyph_source *, const struct font_need *))
{
	struct font *drawn = search->fonts->drawn;
	struct typeface chosen = { 0 };

	for (struct font *font = drawn + DRAWN_FONTS; font-- > drawn;) {
		for (int scale = largest_scale(search, font);
		     font_merit(font, scale) > merit(chosen); scale--) {
			struct typeface candidate = size_font(search, font, scale);
			struct glyph_source source;

			glyph_source_open(&source, &candidate, NULL);
			if (suits(&source, search->need))
				chosen = candidate;
			glyph_source_close(&source);
		}
	}
	return chosen;
}

/* Whether it has letters of a script that the drawn fonts lack, such as Arabic or Chinese. */
static bool needs_fallback(struct fonts *fonts, const struct characters *samples)
{
	struct font *largest = &fonts->drawn[DRAWN_FONTS - 1];

	for (size_t i = 0; i < samples->count; i++) {
		uint32_t code = samples->codes[i];

		if (code > '~' &&
		    utf8proc_category((utf8proc_int32_t)code) == UTF8PROC_CATEGORY_LO &&
		    !sheet_find_character(font_sheet(largest), code, 1))
			return true;
	}
	return false;
}

static bool has_lower_case(const struct characters *samples)
{
	for (size_t i = 0; i < samples->count; i++) {
		if (utf8proc_category((utf8proc_int32_t)samples->codes[i]) == UTF8PROC_CATEGORY_LL)
			return true;
	}
	return false;
}

static bool is_worth_shrinking(const struct search *search, struct typeface still,
			       struct typeface moving)
{
	if (search->need->shrink != SHRINK_SOMEWHAT)
		return search->need->shrink == SHRINK_FREELY;
	return merit(still) >= merit(moving) ||
	       (still.font->height >= LEAST_CLEAR_ROWS && !search->needs_fallback &&
		merit(still) * MOST_SHRINKING >= merit(moving));
}

struct typeface fonts_choose(struct fonts *fonts, const struct font_need *need)
{
	struct search search = { fonts,
				 need,
				 need->lines,
				 need->height,
				 needs_fallback(fonts, need->samples),
				 has_lower_case(need->samples) };
	bool lines_fit = largest_scale(&search, fonts->drawn) > 0 &&
			 !(search.needs_fallback && need->lines * LEAST_CLEAR_ROWS > need->height);

	if (!lines_fit) {
		search.lines = 1;
		search.height =
			MIN(need->height, search.needs_fallback ? FALLBACK_ROWS : COMFORTABLE_ROWS);
		search.height = MAX(search.height, fonts->drawn->height);
	}

	struct typeface moving = best(&search, suits_scrolling);
	struct typeface still = best(&search, fits_width);

	return still.font && is_worth_shrinking(&search, still, moving) ? still : moving;
}
