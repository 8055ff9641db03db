#include "daemon/content/drawn/letter.h"

#include <string.h>
#include <sys/param.h>
#include <utf8proc.h>

#include "daemon/base/unicode.h"

enum {
	CLASS_ABOVE = 230, /* Unicode's combining class */
	HORN = 0x031b,
	MOST_LIFT = 2,
};

/* The names of a character's parts. One that it lacks is "". */
struct parts {
	char base[SHEET_NAME_SIZE], above[SHEET_NAME_SIZE], below[SHEET_NAME_SIZE];
};

/* Stands for a mark that the character does not have. */
static const struct drawing no_mark;

static bool split(struct parts *parts, uint32_t code)
{
	struct unicode_parts whole = unicode_split(code, false);
	utf8proc_int32_t *codes = (utf8proc_int32_t *)whole.codes;

	*parts = (struct parts){ 0 };
	if (whole.count < 2)
		return false;

	/* A horn changes the letter's outline, so the letter is drawn with it. */
	bool has_horn = codes[1] == HORN;

	if (has_horn)
		utf8proc_normalize_utf32(codes, 2, UTF8PROC_COMPOSE);
	unicode_append(parts->base, SHEET_NAME_SIZE, whole.codes[0]);
	for (int i = 1 + has_horn; i < whole.count; i++) {
		bool is_above = utf8proc_get_property(codes[i])->combining_class == CLASS_ABOVE;

		unicode_append(is_above ? parts->above : parts->below, SHEET_NAME_SIZE,
			       whole.codes[i]);
	}
	return true;
}

static const struct drawing *find_mark(const struct sheet *font, const char *name, int form)
{
	if (*name)
		return sheet_find(font, name, form);
	return form == 1 ? &no_mark : NULL;
}

static char *pixel_under(struct letter *letter, const struct drawing *part, int x, int y)
{
	return &letter->pixels[y][(letter->width - part->width + 1) / 2 + x];
}

/* Draws @part in the middle, @lift rows up. Ink wins over the ':' that keeps a place clear. */
static void stamp(struct letter *letter, const struct drawing *part, int lift)
{
	for (int y = lift; y < part->height; y++) {
		for (int x = 0; x < part->width; x++) {
			char *pixel = pixel_under(letter, part, x, y - lift);

			if (drawing_at(part, x, y) != '.' && *pixel != '#')
				*pixel = drawing_at(part, x, y);
		}
	}
}

static bool has_room(struct letter *letter, const struct drawing *base, int lift)
{
	for (int y = 0; y < base->height; y++) {
		for (int x = 0; x < base->width; x++) {
			if (drawing_at(base, x, y) == '#' &&
			    (y < lift || *pixel_under(letter, base, x, y - lift) != '.'))
				return false;
		}
	}
	return true;
}

static bool compose(struct letter *letter, const struct drawing *base, const struct drawing *above,
		    const struct drawing *below)
{
	letter->width = MAX(base->width, MAX(above->width, below->width));
	letter->height = base->height;
	memset(letter->pixels, '.', sizeof(letter->pixels));
	stamp(letter, above, 0);
	stamp(letter, below, 0);
	for (int lift = 0; lift <= (below == &no_mark ? 0 : MOST_LIFT); lift++) {
		if (has_room(letter, base, lift)) {
			stamp(letter, base, lift);
			return true;
		}
	}
	return false;
}

static bool try_marks(struct letter *letter, const struct sheet *font, const struct drawing *base,
		      const struct parts *parts)
{
	const struct drawing *above, *below;

	for (int upper = 1; (above = find_mark(font, parts->above, upper)); upper++) {
		for (int lower = 1; (below = find_mark(font, parts->below, lower)); lower++) {
			if (compose(letter, base, above, below))
				return true;
		}
	}
	return false;
}

bool letter_make(struct letter *letter, const struct sheet *font, uint32_t code)
{
	const struct drawing *base = sheet_find_character(font, code, 1);
	struct parts parts;

	if (base)
		return utf8proc_category((utf8proc_int32_t)code) != UTF8PROC_CATEGORY_MN &&
		       compose(letter, base, &no_mark, &no_mark);
	if (!split(&parts, code))
		return false;
	for (int form = 1; (base = sheet_find(font, parts.base, form)); form++) {
		if (try_marks(letter, font, base, &parts))
			return true;
	}
	return false;
}
