#include <stdio.h>

#include "daemon/base/memory.h"
#include "daemon/content/text/loader.h"
#include "tests/unit/content/text/board.h"

static void assert_missing(struct board *board, const char *expected)
{
	json_t *missing = json_array();

	board->content->type->list_missing(board->content, missing);

	char *text = json_to_text(missing);

	assert_string_equal(text, expected);
	free(text);
	json_decref(missing);
}

static void without_the_system_fonts_text_shows_and_the_rest_is_named(void **state)
{
	struct board *board = *state;

	fonts_free(board->fonts);
	board->fonts = fonts_new_in("tests/unit/content", NULL, &board->problem);
	board_put(board, "{'text': 'Việt € ❤ Ж שלום'}");
	assert_missing(board, "[]");
	board_put(board, "{'text': '日🍕日 مم'}");
	assert_missing(board, "[\"日\",\"🍕\",\"م\"]");

	/* The bare letter is better than a box. */
	board_put(board, "{'text': 'Lǖ'}");
	assert_missing(board, "[\"ǖ\"]");
	board_assert_like(board, "{'text': 'Lu'}");

	/* A box must not be taken for a digit. */
	board_resize(board, 7, 5);
	board_put(board, "{'text': '0日'}");
	assert_string_equal(board_picture(board), "###.#.#|"
						  "#.#..#.|"
						  "#.#.#.#|"
						  "#.#..#.|"
						  "###.#.#");

	assert_false(board_try(board, "{'clock': '%H', 'font': '5x8'}"));
	assert_contains(board->problem.detail, "install xfonts-base");
}

static void a_fallback_glyph_has_the_height_of_its_line(void **state)
{
	static const struct {
		int rows;
		const char *keys;
		int least;
	} cases[] = {
		{ 7, "'text': '語'", 7 },
		{ 8, "'text': '語'", 7 },
		{ 12, "'text': '語'", 12 },
		{ 16, "'text': '語'", 14 },
		{ 32, "'text': '語'", 28 },
		{ 8, "'text': '한'", 8 },
		{ 8, "'text': '🍕'", 7 },
		{ 24, "'text': '🍕'", 22 },
		{ 8, "'text': '語', 'font': '5x8'", 7 },
		{ 19, "'text': '語', 'font': '10x20'", 14 },
		{ 24, "'text': '🍕', 'font': 'sans'", 22 },
	};
	struct board *board = *state;
	char json[96];

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		/* The layer has rows to spare, so that ink beyond the line would show. */
		bool is_sized = !strstr(cases[i].keys, "font");

		board_resize(board, 64, cases[i].rows + 8 * is_sized);
		snprintf(json, sizeof(json), is_sized ? "{%s, 'size': %d}" : "{%s}", cases[i].keys,
			 cases[i].rows);
		board_put(board, json);
		assert_missing(board, "[]");
		assert_in_range(board_ink(board).height, cases[i].least, cases[i].rows);
	}
}

static void count_nothing(struct font_loader *loader)
{
}

static bool follow(struct board *board)
{
	return board->content->type->follow(board->content, NULL, board->now);
}

static void a_loader_reads_the_fonts_while_the_rest_of_the_text_shows(void **state)
{
	struct board *board = *state;
	struct font_loader loader;
	uv_loop_t loop;

	uv_loop_init(&loop);
	font_loader_init(&loader, &loop, count_nothing);
	fonts_use_loader(board->fonts, &loader);
	board_put(board, "{'text': 'Latin ☀ €'}");
	assert_int_equal(loader.started, 0);

	board_put(board, "{'text': 'I日', 'align': 'left'}");
	assert_int_equal(board_ink(board).width, 3);
	assert_false(follow(board));
	assert_missing(board, "[]");
	uv_run(&loop, UV_RUN_DEFAULT);
	assert_true(follow(board));
	assert_true(board_ink(board).width > 8);

	/* What has been read once is there at once, also beside a character that has not. */
	int width = board_ink(board).width;

	board_put(board, "{'text': 'I日本', 'align': 'left'}");
	assert_int_equal(board_ink(board).width, width);
	assert_int_equal(loader.started, 2);

	/* A reload frees the fonts, whatever is being read. */
	board_resize(board, 32, 8);
	fonts_free(board->fonts);
	board->fonts = NULL;
	uv_run(&loop, UV_RUN_DEFAULT);
	assert_int_equal(loader.finished, 2);
	assert_int_equal(uv_loop_close(&loop), 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		board_test(without_the_system_fonts_text_shows_and_the_rest_is_named),
		board_test(a_fallback_glyph_has_the_height_of_its_line),
		board_test(a_loader_reads_the_fonts_while_the_rest_of_the_text_shows),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
