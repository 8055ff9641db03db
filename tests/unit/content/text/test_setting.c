#include <stdio.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "tests/unit/content/text/board.h"

static void glyphs_are_placed_as_the_font_says(void **state)
{
	static const struct {
		const char *json, *picture;
	} cases[] = {
		{ "'HI'", ".........|..#.#.#..|..###.#..|..#.#.#.." },
		{ "'HI', 'align': 'left'", ".........|#.#.#....|###.#....|#.#.#...." },
		{ "'HI', 'align': 'right'", ".........|....#.#.#|....###.#|....#.#.#" },
		{ "'I I'", ".........|.#.....#.|.#.....#.|.#.....#." },
		{ "'L\\u0301I'", "...#.....|..#...#..|..#...#..|..###.#.." },
		{ "'I\\ud83d\\ude00'", ".........|..#.###..|..#.#.#..|..#.###.." },
		{ "'LLL', 'scroll': 'never'", ".........|#...#...#|#...#...#|###.###.#" },
		{ "''", ".........|.........|.........|........." },
	};
	struct board *board = *state;
	char json[96];

	board_resize(board, 9, 4);
	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		snprintf(json, sizeof(json), "{'font': 'tiny', 'text': %s}", cases[i].json);
		board_put(board, json);
		assert_string_equal(board_picture(board), cases[i].picture);
		assert_true(board_draw(board) == MOMENT_NEVER);
	}
}

static void lines_are_aligned_each_by_itself(void **state)
{
	board_resize(*state, 5, 7);
	board_put(*state, "{'font': 'tiny', 'text': 'HI\\nL'}");
	assert_string_equal(board_picture(*state), "#.#.#|###.#|#.#.#|.....|.#...|.#...|.###.");
}

static void what_is_invisible_takes_no_room(void **state)
{
	board_resize(*state, 32, 16);
	board_put(*state,
		  "{'text': '\\ufeffa\\u200b\\tb\\ufe0f\\u0007\\r\\nc\\u200d\\u202fd\\r\\n'}");
	board_assert_like(*state, "{'text': 'a b\\nc d'}");
}

static void a_mark_with_a_cell_of_its_own_overstrikes(void **state)
{
	board_put(*state, "{'text': 'xe', 'font': '5x8'}");
	struct box plain = board_ink(*state);
	board_put(*state, "{'text': 'x\\u0301e', 'font': '5x8'}");
	struct box marked = board_ink(*state);

	assert_int_equal(marked.width, plain.width);
	assert_true(marked.y < plain.y);
}

static void auto_takes_the_font_that_fits(void **state)
{
	static const struct {
		int width, height;
		const char *text, *font;
	} cases[] = {
		{ 9, 4, "Hi", "'led5'" },
		{ 9, 6, "Hi", "'led5'" },
		{ 17, 7, "Hi", "'led7'" },
		{ 17, 7, "Hello", "'led7'" },
		{ 16, 8, "Hey", "'led8'" },
		{ 32, 8, "Welcome", "'led7'" },
		{ 32, 8, "WELCOME!", "'led8'" },
		{ 32, 11, "a\\nb", "'led5'" },
		{ 32, 16, "Hi", "'led8', 'size': 16" },
		{ 32, 16, "10:08", "'led7', 'size': 14" },
		{ 32, 16, "Tommy", "'led8'" },
		{ 32, 16, "Too long anyway", "'led8', 'size': 16" },
		{ 32, 16, "One\\nTwo", "'led8'" },
		{ 48, 24, "Hi", "'led8', 'size': 24" },
		{ 48, 24, "Hello", "'led8', 'size': 16" },
	};
	char json[96];

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		board_resize(*state, cases[i].width, cases[i].height);
		snprintf(json, sizeof(json), "{'text': '%s'}", cases[i].text);
		board_put(*state, json);
		snprintf(json, sizeof(json), "{'text': '%s', 'font': %s}", cases[i].text,
			 cases[i].font);
		board_assert_like(*state, json);
	}
}

static void auto_cuts_off_no_accent_or_descender(void **state)
{
	for (int height = 5; height <= 20; height++) {
		char json[64];

		board_resize(*state, 64, height);
		board_put(*state, "{'text': 'Äg'}");
		struct box tight = board_ink(*state);

		board_resize(*state, 64, 40);
		snprintf(json, sizeof(json), "{'text': 'Äg', 'size': %d}", height);
		board_put(*state, json);
		assert_int_equal(tight.height, board_ink(*state).height);
		assert_true(tight.height * 5 >= height * 3);
	}
}

static void a_scalable_font_is_crisp_when_small_and_smooth_when_large(void **state)
{
	board_put(*state, "{'text': 'Hg', 'font': 'sans'}");
	board_assert_like(*state, "{'text': 'Hg', 'font': 'sans', 'size': 8}");

	board_resize(*state, 40, 12);
	board_put(*state, "{'text': 'SЖΩ°', 'font': 'sans'}");
	assert_null(strchr(board_picture(*state), '+'));
	assert_in_range(board_ink(*state).height, 7, 9);

	/* The capitals of DejaVu Sans are 0.73 em high. */
	board_resize(*state, 40, 40);
	board_put(*state, "{'text': 'A', 'font': 'sans', 'size': 40}");
	assert_non_null(strchr(board_picture(*state), '+'));
	assert_in_range(board_ink(*state).height, 29, 30);
}

static void the_colour_lies_over_the_background(void **state)
{
	struct board *board = *state;
	const struct color expected[] = { { 128, 0, 127, 255 }, { 0, 0, 255, 255 } };

	board_resize(board, 2, 3);
	board_put(board,
		  "{'text': 'I', 'font': 'tiny', 'color': '#ff000080', 'background': '#00f'}");
	board_draw(board);
	assert_memory_equal(board->bitmap.pixels, expected, sizeof(expected));
}

/* Of @count different characters from U+0100 on. */
static bool try_long_text(struct board *board, int count, const char *options)
{
	char *json = memory_new((size_t)count + 32, 6), *end = json;

	end += sprintf(end, "{'text': '");
	for (int i = 0; i < count; i++)
		end += sprintf(end, "\\u%04x", 0x100 + i);
	sprintf(end, "'%s}", options);

	bool valid = board_try(board, json);
	free(json);
	return valid;
}

static void a_text_has_limits(void **state)
{
	struct board *board = *state;

	assert_true(try_long_text(board, LIMIT_TEXT_CHARACTERS, ""));
	assert_false(try_long_text(board, LIMIT_TEXT_CHARACTERS + 1, ""));
	assert_string_equal(board->problem.detail,
			    "text: has 4097 characters, and the limit is 4096");
	assert_false(try_long_text(board, 500, ", 'font': 'sans', 'size': 256"));
	assert_contains(board->problem.detail, "more than 2 MB; use a smaller size");
}

static void any_text_on_any_layer_is_drawn_within_bounds(void **state)
{
	static const char *const pieces[] = { "W",       "i",        " ",       "\\n",
					      "\\u0301", "\\u200b",  "字",      "g",
					      "ש",       "ل",        "ا",       "❤",
					      "🍕",       "\\u001b[", "\\u202e", "(" };
	static const char *const fonts[] = { "auto", "tiny", "sans", "led5", "auto" };
	struct board *board = *state;
	uint64_t seed = 4;

	for (int round = 0; round < 150; round++) {
		char json[256], *end = json;

		end += sprintf(end, "{'font': '%s', 'text': '", fonts[round % 5]);
		for (uint32_t i = random_below(&seed, 24); i > 0; i--)
			end = stpcpy(end, pieces[random_below(&seed, ARRAY_LENGTH(pieces))]);
		sprintf(end, "'}");
		if (round % 4 == 0)
			board_resize(board, 1 + (int)random_below(&seed, 40),
				     1 + (int)random_below(&seed, 30));
		board_put(board, json);
		board->now.ms += random_below(&seed, 5000);
		assert_true(board_draw(board) > board->now.ms);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		board_test(glyphs_are_placed_as_the_font_says),
		board_test(lines_are_aligned_each_by_itself),
		board_test(what_is_invisible_takes_no_room),
		board_test(a_mark_with_a_cell_of_its_own_overstrikes),
		board_test(auto_takes_the_font_that_fits),
		board_test(auto_cuts_off_no_accent_or_descender),
		board_test(a_scalable_font_is_crisp_when_small_and_smooth_when_large),
		board_test(the_colour_lies_over_the_background),
		board_test(a_text_has_limits),
		board_test(any_text_on_any_layer_is_drawn_within_bounds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
