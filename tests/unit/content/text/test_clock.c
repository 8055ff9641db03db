#include <stdio.h>
#include <stdlib.h>

#include "daemon/base/memory.h"
#include "tests/unit/content/text/board.h"

/* 01:00 UTC on Sunday 30 March 2025, when Europe's summer time began. */
#define SPRING_MS 1743296400000LL
#define HOUR_MS 3600000LL

static void assert_shows(struct board *board, int64_t unix_ms, const char *text, const char *font)
{
	char json[96];

	board->now.unix_ms = unix_ms;
	snprintf(json, sizeof(json), "{'text': '%s', 'font': '%s'}", text, font);
	board_assert_like(board, json);
}

static void the_clock_changes_on_the_second(void **state)
{
	struct board *board = *state;

	setenv("TZ", "UTC", 1);
	board->now.unix_ms = SPRING_MS + 250;
	board_put(board, "{'clock': '%M:%S'}");
	assert_int_equal(board_draw(board), board->now.ms + 750);
	assert_shows(board, SPRING_MS + 999, "00:00", "led8");
	assert_int_equal(board_draw(board), board->now.ms + 1);
	assert_shows(board, SPRING_MS + 1000, "00:01", "led8");
	assert_int_equal(board_draw(board), board->now.ms + 1000);
}

static void it_follows_summer_time_jumps_and_a_new_zone(void **state)
{
	setenv("TZ", "Europe/Berlin", 1);
	board_resize(*state, 64, 8);
	board_put(*state, "{'clock': '%H:%M %Z'}");
	assert_shows(*state, SPRING_MS - 1, "01:59 CET", "led8");
	assert_shows(*state, SPRING_MS, "03:00 CEST", "led8");
	assert_shows(*state, 0, "01:00 CET", "led8");
	setenv("TZ", "Asia/Kolkata", 1);
	assert_shows(*state, SPRING_MS, "06:30 IST", "led8");
}

static void its_font_suits_the_longest_time_and_stays(void **state)
{
	struct board *board = *state;

	setenv("TZ", "UTC", 1);
	board_resize(board, 40, 24);
	board->now.unix_ms = SPRING_MS;
	board_put(board, "{'clock': '%A'}");
	assert_shows(board, SPRING_MS, "Sunday", "led7");
	assert_shows(board, SPRING_MS + 72 * HOUR_MS, "Wednesday", "led7");
}

static void it_has_the_glyphs_of_every_date(void **state)
{
	setenv("TZ", "UTC", 1);
	board_resize(*state, 128, 12);
	board_put(*state, "{'clock': '%a %-d %b %p ч', 'font': 'sans'}");
	assert_shows(*state, SPRING_MS, "Sun 30 Mar AM ч", "sans");
	assert_shows(*state, SPRING_MS + (96 * 24 + 12) * HOUR_MS, "Fri 4 Jul PM ч", "sans");
}

static void it_names_days_and_months_in_its_locale(void **state)
{
	setenv("TZ", "UTC", 1);
	board_resize(*state, 64, 8);
	board_put(*state, "{'clock': '%a %b', 'locale': 'de'}");
	assert_shows(*state, SPRING_MS - 72 * HOUR_MS, "Do Mär", "led8");
	board_put(*state, "{'clock': '%a', 'locale': 'ja'}");
	assert_shows(*state, SPRING_MS, "日", "led8");
	assert_shows(*state, SPRING_MS + 24 * HOUR_MS, "月", "led8");
}

static void assert_face(struct board *board, int width, int height, const char *keys,
			const char *picture)
{
	char json[96];

	snprintf(json, sizeof(json), "{'clock': '%%H:%%M', %s}", keys);
	board_resize(board, width, height);
	board_put(board, json);
	assert_string_equal(board_picture(board), picture);
}

static void its_face_has_the_week_and_the_date_as_there_is_room(void **state)
{
	struct board *board = *state;

	setenv("TZ", "UTC", 1);
	board->now.unix_ms = SPRING_MS;
	assert_face(board, 17, 7, "'face': 'week'",
		    "###..#....###.###|"
		    "#.#.##..#.#.#.#.#|"
		    "#.#..#....#.#.#.#|"
		    "#.#..#..#.#.#.#.#|"
		    "###.###...###.###|"
		    ".................|"
		    "..+.+.+.+.+.+.#..");
	assert_face(board, 32, 8, "'face': 'date_and_week', 'locale': 'en_US'",
		    "#######.........................|"
		    "#######.....###..#....###.###...|"
		    "............#.#.##..#.#.#.#.#...|"
		    "###.###.....#.#..#....#.#.#.#...|"
		    "..#.#.#.....#.#..#..#.#.#.#.#...|"
		    "###.#.#.....###.###...###.###...|"
		    "..#.#.#.........................|"
		    "###.###...##.++.++.++.++.++.++..");

	/* With no room for both, the date has its turn at the end of every ten seconds. */
	board->now.unix_ms += 8000;
	assert_face(board, 17, 7, "'face': 'date'",
		    ".....#######.....|"
		    ".................|"
		    ".....###.###.....|"
		    ".......#.#.#.....|"
		    ".....###.#.#.....|"
		    ".......#.#.#.....|"
		    ".....###.###.....");
	assert_shows(board, SPRING_MS + 10000, "01:00", "led7");

	board_resize(board, 32, 16);
	board_put(board, "{'clock': ' ', 'face': 'date', 'locale': 'de'}");
	char *below = memory_copy_text(board_picture(board) + (ptrdiff_t)11 * 33);

	board_resize(board, 32, 5);
	board_put(board, "{'text': '30 Mär'}");
	assert_string_equal(board_picture(board), below);
	free(below);
}

static void a_scrolling_clock_keeps_its_pace_across_seconds(void **state)
{
	struct board *board = *state;

	board_resize(board, 8, 3);
	board_put(board, "{'clock': 'HILL', 'font': 'tiny', 'speed': 2.5}");
	board->now = (struct moment){ 5900, 900 };
	assert_int_equal(board_draw(board), 6000);
	board->now = (struct moment){ 6000, 1000 };
	assert_int_equal(board_draw(board), 6200);
	assert_memory_equal(board_picture(board), "#.#.#...", 8);
}

static void an_empty_or_endless_format_is_refused(void **state)
{
	struct board *board = *state;

	assert_false(board_try(board, "{'clock': ''}"));
	assert_contains(board->problem.detail, "clock: is empty");
	assert_true(board_try(board, "{'clock': '%256Y'}"));
	assert_false(board_try(board, "{'clock': '%257Y'}"));
	assert_false(board_try(board, "{'clock': '%999999999Y'}"));
	assert_contains(board->problem.detail, "256 bytes");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		board_test(the_clock_changes_on_the_second),
		board_test(it_follows_summer_time_jumps_and_a_new_zone),
		board_test(its_font_suits_the_longest_time_and_stays),
		board_test(it_has_the_glyphs_of_every_date),
		board_test(it_names_days_and_months_in_its_locale),
		board_test(its_face_has_the_week_and_the_date_as_there_is_room),
		board_test(a_scrolling_clock_keeps_its_pace_across_seconds),
		board_test(an_empty_or_endless_format_is_refused),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
