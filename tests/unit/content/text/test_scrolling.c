#include "tests/unit/content/text/board.h"

/* 13 pixels long, and 25 with its gap. */
#define TICKER "{'font': 'tiny', 'text': 'HILL', "

static void text_starts_at_the_left_and_wraps_round_with_a_gap(void **state)
{
	static const char top_row[] = "#.#.#.#...#..............#.#.#.#.";
	struct board *board = *state;

	board_resize(board, 8, 3);
	board_put(board, TICKER "'speed': 10}");
	for (int step = 0; step < 60; step++) {
		uint64_t next = board->now.ms + 100;

		assert_memory_equal(board_picture(board), top_row + step % 25, 8);
		assert_int_equal(board_draw(board), next);
		board->now.ms = next - 1;
		assert_memory_equal(board_picture(board), top_row + step % 25, 8);
		assert_int_equal(board_draw(board), next);
		board->now.ms = next;
	}
}

static int count_frames(struct board *board, uint64_t ms)
{
	uint64_t end = board->now.ms + ms;
	int frames = 0;

	for (; board->now.ms < end; frames++)
		board->now.ms = board_draw(board);
	return frames;
}

static void steps_keep_the_speed_and_stay_within_60_a_second(void **state)
{
	board_resize(*state, 8, 3);
	board_put(*state, TICKER "'speed': 30}");
	assert_int_equal(count_frames(*state, 10000), 300);
	board_put(*state, TICKER "'speed': 0.5}");
	assert_int_equal(count_frames(*state, 10000), 5);
	board_put(*state, TICKER "'speed': 100}");
	assert_int_equal(count_frames(*state, 10000), 500);
	/* 1305 pixels in all, which is 5 into a round. */
	assert_memory_equal(board_picture(*state), ".#...#..", 8);
}

static void updates_neither_move_the_text_nor_hold_it_up(void **state)
{
	struct board *board = *state;

	board_resize(board, 8, 3);
	board_put(board, TICKER "'speed': 10}");
	for (int i = 0; i < 15; i++) {
		board->now.ms += 30;
		board_put(board, TICKER "'speed': 10, 'color': '#f00'}");
	}
	assert_string_equal(board_picture(board), "#.#...#.|#.#...#.|#.###.##");

	board_put(board, "{'font': 'tiny', 'text': 'HILHHH', 'speed': 5}");
	assert_string_equal(board_picture(board), "#.#...#.|#.#...##|#.###.#.");
	assert_int_equal(board_draw(board), board->now.ms + 100);
}

static void a_beginning_that_is_coming_in_stays_in_place(void **state)
{
	struct board *board = *state;

	board_resize(board, 8, 3);
	board_put(board, TICKER "'speed': 10}");
	board->now.ms += 2100;
	assert_memory_equal(board_picture(board), "....#.#.", 8);
	board_put(board, "{'font': 'tiny', 'text': 'HILLHILL', 'speed': 10}");
	assert_memory_equal(board_picture(board), "....#.#.", 8);
}

static void always_scrolls_what_fits_unless_it_is_empty(void **state)
{
	struct board *board = *state;

	board_put(board, "{'font': 'tiny', 'text': 'I', 'scroll': 'always', 'speed': 1}");
	board->now.ms += 1000;
	assert_int_equal(board_ink(board).x, 31);
	board_put(board, "{'text': '', 'scroll': 'always'}");
	assert_true(board_draw(board) == MOMENT_NEVER);
}

static void a_line_that_fits_stands_still_beside_one_that_scrolls(void **state)
{
	struct board *board = *state;

	board_resize(board, 5, 7);
	board_put(board, "{'font': 'tiny', 'text': 'I\\nHILL', 'speed': 1}");
	board->now.ms += 4000;
	assert_string_equal(board_picture(board), "..#..|..#..|..#..|.....|#.#..|#.#..|#.###");
}

static void too_many_lines_scroll_upwards_and_are_wrapped(void **state)
{
	static const char *const pictures[] = { "#.#|###|#.#", "#..|#..|###", ".#.|.#.|.#.",
						"...|...|..." };
	struct board *board = *state;

	board_resize(board, 3, 3);
	board_put(board, "{'font': 'tiny', 'text': 'H\\nL I'}");
	for (int second = 0; second < 9; second++) {
		assert_string_equal(board_picture(board), pictures[second % 4]);
		assert_int_equal(count_frames(board, 1000), 4);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		board_test(text_starts_at_the_left_and_wraps_round_with_a_gap),
		board_test(steps_keep_the_speed_and_stay_within_60_a_second),
		board_test(updates_neither_move_the_text_nor_hold_it_up),
		board_test(a_beginning_that_is_coming_in_stays_in_place),
		board_test(always_scrolls_what_fits_unless_it_is_empty),
		board_test(a_line_that_fits_stands_still_beside_one_that_scrolls),
		board_test(too_many_lines_scroll_upwards_and_are_wrapped),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
