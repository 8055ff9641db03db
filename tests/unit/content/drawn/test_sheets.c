#include <stdio.h>
#include <utf8proc.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/base/unicode.h"
#include "daemon/content/drawn/emblem.h"
#include "daemon/content/drawn/letter.h"
#include "tests/unit/unit.h"

enum {
	SHAPE_SIZE = SHEET_MOST_ROWS * SHEET_MOST_COLUMNS + 1,
	MOST_LETTERS = 1024,
};

struct range {
	uint32_t first, last;
};

/* Each ends with an empty range. */
static const struct range scripts[][4] = {
	{ { 'A', 'z' }, { 0xc0, 0x24f }, { 0x1e00, 0x1eff } },
	{ { 0x386, 0x3ce } },
	{ { 0x400, 0x4ff } },
	{ { 0x5d0, 0x5ea } },
};

static struct sheet *open_font(int rows)
{
	char name[8];

	snprintf(name, sizeof(name), "led%d", rows);
	return sheet_open(name, rows);
}

/* The columns that have ink, since blank ones at the sides tell no two letters apart. */
static bool shape_of(const struct sheet *font, uint32_t code, char shape[SHAPE_SIZE])
{
	struct letter letter;
	char *next = shape, *end = shape;

	if (!letter_make(&letter, font, code))
		return false;
	for (int x = 0; x < letter.width; x++) {
		bool has_ink = false;

		for (int y = 0; y < letter.height; y++) {
			has_ink |= letter.pixels[y][x] == '#';
			next[y] = letter.pixels[y][x] == '#' ? '#' : '.';
		}
		next += has_ink || next > shape ? letter.height : 0;
		end = has_ink ? next : end;
	}
	*end = '\0';
	return true;
}

struct shapes {
	uint32_t codes[MOST_LETTERS];
	char all[MOST_LETTERS][SHAPE_SIZE];
	size_t count;
};

static void add_distinct(struct shapes *shapes, const struct sheet *font, struct range range)
{
	for (uint32_t code = range.first; code <= range.last; code++) {
		const char *category = utf8proc_category_string((utf8proc_int32_t)code);
		/* Icelandic's capital eth and the barred D are one shape in print too. */
		bool counts = (*category == 'L' || *category == 'N') && code != 0xd0;

		if (!counts || !shape_of(font, code, shapes->all[shapes->count]))
			continue;
		for (size_t i = 0; i < shapes->count; i++) {
			if (strcmp(shapes->all[i], shapes->all[shapes->count]) == 0)
				fail_msg("U+%04X and U+%04X look alike in %d rows",
					 shapes->codes[i], code, font->rows);
		}
		shapes->codes[shapes->count++] = code;
	}
}

static void no_two_letters_or_digits_of_a_script_share_a_shape(void **state)
{
	struct shapes *shapes = memory_new(1, sizeof(*shapes));

	for (int rows = 7; rows <= 8; rows++) {
		struct sheet *font = open_font(rows);

		for (size_t i = 0; i < ARRAY_LENGTH(scripts); i++) {
			shapes->count = 0;
			add_distinct(shapes, font, (struct range){ '0', '9' });
			for (const struct range *range = scripts[i]; range->first; range++)
				add_distinct(shapes, font, *range);
			assert_true(shapes->count >= 10 + 27);
		}
		sheet_free(font);
	}
	free(shapes);
}

static void five_rows_keep_digits_and_capitals_apart(void **state)
{
	struct shapes *shapes = memory_new(1, sizeof(*shapes));
	struct sheet *font = open_font(5);

	add_distinct(shapes, font, (struct range){ '0', 'Z' });
	add_distinct(shapes, font, (struct range){ 'l', 'l' });
	assert_int_equal(shapes->count, 10 + 26 + 1);
	sheet_free(font);
	free(shapes);
}

static void assert_has(const struct sheet *font, const char *text)
{
	struct letter letter;
	uint32_t code;

	for (size_t length; (length = string_decode(text, strlen(text), &code)); text += length) {
		if (!letter_make(&letter, font, code))
			fail_msg("U+%04X is missing in %d rows", code, font->rows);
	}
}

static void assert_has_range(const struct sheet *font, uint32_t first, uint32_t last)
{
	for (uint32_t code = first; code <= last; code++) {
		char text[SHEET_NAME_SIZE] = "";

		unicode_append(text, SHEET_NAME_SIZE, code);
		if (utf8proc_category((utf8proc_int32_t)code) != UTF8PROC_CATEGORY_CN)
			assert_has(font, text);
	}
}

static void each_font_covers_its_scripts_and_has_digits_of_one_width(void **state)
{
	static const int heights[] = { 5, 7, 8 };

	for (size_t i = 0; i < ARRAY_LENGTH(heights); i++) {
		struct sheet *font = open_font(heights[i]);

		assert_has_range(font, ' ', '~');
		assert_has_range(font, 0xc0, 0xff);
		assert_has_range(font, 0x38e, 0x3ce);
		assert_has_range(font, 0x400, 0x45f);
		assert_has_range(font, 0x5d0, 0x5ea);
		assert_has(font, "€£¥¢₽₺₹₴₪₩₫°℃µ²³‰±×÷");
		assert_has(font, "–—‘’“”„«»…•←↑→↓★♥✓");
		assert_has(font, "čšžłąęőűșțı");
		if (heights[i] > 5) {
			assert_has_range(font, 0x100, 0x148);
			assert_has_range(font, 0x14a, 0x17e);
			assert_has_range(font, 0x1ea0, 0x1ef9);
		}
		for (uint32_t digit = '1'; digit <= '9'; digit++)
			assert_int_equal(sheet_find_character(font, digit, 1)->width,
					 sheet_find_character(font, '0', 1)->width);
		sheet_free(font);
	}
}

/* Frees @sheet. */
static void assert_well_formed(struct sheet *sheet, const char *pixels)
{
	for (size_t i = 0; i < sheet->count; i++) {
		const struct sheet_entry *entry = sheet->by_name[i];
		const struct drawing *drawing = sheet_find(sheet, entry->name, entry->form);

		if (!drawing || !drawing->pixels ||
		    (!*entry->original && drawing != &entry->drawing)) {
			fail_msg("\"%s\" is there twice, or is the same as nothing", entry->name);
			break;
		}
		for (int y = 0; y < drawing->height; y++)
			assert_int_equal(
				strspn(drawing->pixels + (ptrdiff_t)y * drawing->stride, pixels),
				drawing->width);
	}
	sheet_free(sheet);
}

static void every_picture_lines_up_and_every_alias_leads_to_one(void **state)
{
	assert_well_formed(open_font(5), ".#:");
	assert_well_formed(open_font(7), ".#:");
	assert_well_formed(open_font(8), ".#:");
	assert_well_formed(emblems_open(), ".#roygcbvpw");
}

static bool is_same_in_mono(const struct drawing *a, const struct drawing *b)
{
	for (int i = 0; i < EMBLEM_SIDE * EMBLEM_SIDE; i++) {
		int x = i % EMBLEM_SIDE, y = i / EMBLEM_SIDE;

		if ((drawing_at(a, x, y) == '.') != (drawing_at(b, x, y) == '.'))
			return false;
	}
	return true;
}

static void each_icon_has_an_emoji_and_a_shape_of_its_own(void **state)
{
	struct sheet *emblems = emblems_open();
	const struct sheet_entry *end = emblems->entries + emblems->count;
	int icons = 0;

	for (const struct sheet_entry *icon = emblems->entries; icon < end; icon++) {
		int emoji = 0;

		if (*icon->original)
			continue;
		assert_int_equal(icon->drawing.width, EMBLEM_SIDE);
		for (const struct sheet_entry *other = emblems->entries; other < end; other++) {
			emoji += strcmp(other->original, icon->name) == 0;
			if (other != icon && !*other->original &&
			    is_same_in_mono(&icon->drawing, &other->drawing))
				fail_msg("%s and %s look alike", icon->name, other->name);
		}
		assert_true(emoji > 0);
		icons++;
	}
	assert_true(icons >= 60);
	sheet_free(emblems);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(no_two_letters_or_digits_of_a_script_share_a_shape),
		cmocka_unit_test(five_rows_keep_digits_and_capitals_apart),
		cmocka_unit_test(each_font_covers_its_scripts_and_has_digits_of_one_width),
		cmocka_unit_test(every_picture_lines_up_and_every_alias_leads_to_one),
		cmocka_unit_test(each_icon_has_an_emoji_and_a_shape_of_its_own),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
