/* Chooses the font that "auto" stands for. */
#include <sys/param.h>

#include "daemon/content/text/font.h"

enum {
	COMFORTABLE_ROWS = 8, /* a line's height, when not all lines fit at once */
	FEWEST_IN_VIEW = 4,   /* characters, below which an enlarged text is hard to follow */
	MOST_SHRINKING = 3,   /* the most that SHRINK_SOMEWHAT may divide merit() by */
};

/* Taller is better, but a font that was drawn large beats a small one enlarged to that height. */
static int merit(struct typeface typeface)
{
	return typeface.font ? (typeface.font->ink_rows - 2) * typeface.scale : 0;
}

static bool fits_width(struct typeface typeface, const struct font_need *need)
{
	int blank = need->fills_last_column ? 0 : 1;

	return (need->columns * typeface.font->width - blank) * typeface.scale <= need->width;
}

static bool suits_scrolling(struct typeface typeface, const struct font_need *need)
{
	return typeface.scale == 1 ||
	       FEWEST_IN_VIEW * typeface.font->width * typeface.scale <= need->width;
}

static struct typeface best(struct fonts *fonts, int rows, const struct font_need *need,
			    bool (*suits)(struct typeface, const struct font_need *))
{
	struct typeface chosen = { 0 };

	for (struct font *font = fonts->all; font < fonts->all + fonts->count; font++) {
		for (int scale = 1; font->ink_rows && font->ink_rows * scale <= rows; scale++) {
			struct typeface candidate = { font, scale };

			if (suits(candidate, need) && merit(candidate) >= merit(chosen))
				chosen = candidate;
		}
	}
	return chosen;
}

static struct font *smallest(struct fonts *fonts)
{
	for (size_t i = 0; i < fonts->count; i++) {
		if (fonts->all[i].ink_rows)
			return &fonts->all[i];
	}
	return NULL;
}

struct typeface fonts_choose(struct fonts *fonts, struct font_need need, struct problem *problem)
{
	struct font *least = smallest(fonts);

	if (!least) {
		problem_describe(problem, PROBLEM_INVALID,
				 "the built-in fonts are missing: install xfonts-base and restart, "
				 "or name a font from \"fonts\" in the configuration");
		return (struct typeface){ 0 };
	}

	/* The smallest font still reads without the descenders of its last line. */
	bool lines_fit = need.lines * least->ink_rows - 1 <= need.height;
	int rows = lines_fit ? need.height / need.lines : MIN(need.height, COMFORTABLE_ROWS);

	rows = MAX(rows, least->ink_rows);

	struct typeface moving = best(fonts, rows, &need, suits_scrolling);
	struct typeface still = best(fonts, rows, &need, fits_width);

	if (!still.font || need.shrink == SHRINK_NEVER)
		return moving;
	if (need.shrink == SHRINK_FREELY || merit(still) * MOST_SHRINKING >= merit(moving))
		return still;
	return moving;
}
