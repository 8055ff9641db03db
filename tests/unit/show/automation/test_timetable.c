#include <stdlib.h>
#include <time.h>

#include "daemon/base/memory.h"
#include "daemon/show/automation/timetable.h"
#include "tests/unit/quoted.h"

#define BERLIN "CET-1CEST,M3.5.0,M10.5.0/3"
#define SANTIAGO "<-04>4<-03>,M9.1.6/24,M4.1.6/24"       /* changes at midnight */
#define LORD_HOWE "<+1030>-10:30<+11>-11,M10.1.0,M4.1.0" /* by half an hour */

/* 2030-01-07 is a Monday. */
#define DAY_AND_NIGHT                                                                              \
	"[{'time':'07:00','scene':'day','brightness':80,'on':true},"                               \
	"{'time':'19:00','brightness':20},{'time':'23:00','on':false}]"

static local_time at(const char *text)
{
	local_time time = 0;

	assert_true(calendar_parse(text, &time));
	return time;
}

static void use_zone(const char *zone)
{
	setenv("TZ", zone, 1);
	tzset();
}

/* Single quotes stand for double ones. */
static bool parse(struct timetable *timetable, const char *rules, struct problem *problem)
{
	char *text = memory_format("{'rules':%s}", rules);
	json_t *object = quoted_json(text);
	struct fields fields;

	fields_begin(&fields, object, "", problem);
	timetable_read(timetable, &fields, NULL);

	bool valid = fields_end(&fields);
	json_decref(object);
	free(text);
	return valid;
}

static struct actions start(struct timetable *timetable, const char *rules, local_time now)
{
	struct problem problem;
	struct actions due;

	assert_true(parse(timetable, rules, &problem));
	assert_true(timetable_advance(timetable, now, &due));
	return due;
}

static bool fires(struct timetable *timetable, const char *now)
{
	struct actions due;

	return timetable_advance(timetable, at(now), &due);
}

static void reboot(struct timetable *timetable)
{
	timetable->looked = TIMETABLE_NEVER;
}

static void new_rules_give_the_state_for_now(void **state)
{
	struct timetable timetable;
	struct actions due = start(&timetable, DAY_AND_NIGHT, at("2030-01-07T03:00:00"));

	assert_string_equal(due.scene, "day");
	assert_true(due.sets_playlist && !due.playlist);
	assert_true(due.sets_brightness && due.brightness == 20);
	assert_true(due.sets_on && !due.on);
	assert_false(fires(&timetable, "2030-01-07T06:59:59"));
	assert_true(fires(&timetable, "2030-01-07T07:00:00"));
	assert_false(fires(&timetable, "2030-01-07T07:00:00"));
}

static void days_wrap_round_the_week(void **state)
{
	struct timetable timetable;
	size_t index;
	struct actions due = start(&timetable,
				   "[{'time':'23:59:59','days':['sun'],'brightness':1},"
				   "{'time':'08:00','days':['MON'],'brightness':2}]",
				   at("2030-01-07T00:00:00"));

	assert_true(due.brightness == 1);
	assert_int_equal(timetable_next(&timetable, at("2030-01-07T08:00:00"), &index),
			 at("2030-01-13T23:59:59"));
	assert_int_equal(index, 0);
	assert_int_equal(timetable_next(&timetable, at("2030-01-13T23:59:59"), &index),
			 at("2030-01-14T08:00:00"));
	assert_int_equal(index, 1);
}

static void the_later_of_scene_and_playlist_wins(void **state)
{
	static const char rules[] =
		"[{'time':'09:00','playlist':true},{'time':'07:00','scene':'a'},"
		"{'time':'07:00','scene':'b'},{'time':'08:00','playlist':false}]";
	struct timetable timetable;
	struct actions due = start(&timetable, rules, at("2030-01-07T08:30:00"));

	assert_string_equal(due.scene, "b");
	assert_false(due.playlist);
	due = start(&timetable, rules, at("2030-01-07T09:30:00"));
	assert_string_equal(due.scene, "");
	assert_true(due.playlist);
}

static void a_reboot_makes_up_only_for_what_was_missed(void **state)
{
	struct timetable timetable;
	struct actions due;

	start(&timetable, DAY_AND_NIGHT, at("2030-01-07T07:00:00"));
	reboot(&timetable);
	assert_false(fires(&timetable, "2030-01-07T18:00:00"));
	reboot(&timetable);
	assert_true(timetable_advance(&timetable, at("2030-01-07T20:00:00"), &due));
	assert_true(due.brightness == 20);
	assert_false(*due.scene || due.sets_on || due.sets_playlist);
}

static void a_jump_from_1970_fires_the_latest_rules_once(void **state)
{
	struct timetable timetable;
	struct actions due;

	start(&timetable, DAY_AND_NIGHT, at("1970-01-01T00:00:10"));
	assert_true(timetable_advance(&timetable, at("2030-01-07T20:00:00"), &due));
	assert_true(due.on && due.brightness == 20);
	assert_false(fires(&timetable, "2030-01-07T20:00:01"));
}

static void a_stale_clock_fires_nothing_twice(void **state)
{
	struct timetable timetable;
	size_t index;

	start(&timetable, DAY_AND_NIGHT, at("2030-01-07T07:00:00"));
	reboot(&timetable);
	assert_false(fires(&timetable, "2030-01-07T06:17:00"));
	assert_int_equal(timetable_next(&timetable, at("2030-01-07T06:17:00"), &index),
			 at("2030-01-07T19:00:00"));
	assert_false(fires(&timetable, "2030-01-07T07:00:00"));

	reboot(&timetable);
	assert_false(fires(&timetable, "1970-01-01T00:00:10"));
	assert_false(fires(&timetable, "2030-01-07T08:00:00"));
	assert_true(fires(&timetable, "2030-01-07T19:00:00"));
}

static void a_firing_far_ahead_silences_nothing(void **state)
{
	struct timetable timetable;
	size_t index;

	start(&timetable, DAY_AND_NIGHT, at("2036-01-01T12:00:00"));
	reboot(&timetable);
	assert_false(fires(&timetable, "2030-01-07T18:00:00"));
	assert_int_equal(timetable_next(&timetable, at("2030-01-07T18:00:00"), &index),
			 at("2030-01-07T19:00:00"));
	assert_true(fires(&timetable, "2030-01-07T19:00:00"));
	assert_int_equal(timetable.fired, at("2030-01-07T19:00:00"));
}

/* Minute by minute from @from, a daily rule fires once before the next day's, at @expected. */
static void check_one_firing(const char *time, int64_t from, int64_t expected)
{
	char *rules = memory_format("[{'time':'%s','on':true}]", time);
	struct timetable timetable;
	struct actions due;
	size_t index;

	start(&timetable, rules, calendar_local(from));
	free(rules);
	for (int64_t now = from; now < expected + CALENDAR_DAY / 2; now += 60) {
		local_time local = calendar_local(now);

		assert_int_equal(timetable_advance(&timetable, local, &due), now == expected);

		int64_t next = calendar_reaches(timetable_next(&timetable, local, &index), now);
		assert_true(now < expected ? next == expected : next > expected + CALENDAR_DAY / 2);
	}
}

static void daylight_saving_loses_and_repeats_no_rule(void **state)
{
	static const struct {
		const char *zone, *time, *utc;
	} cases[] = {
		{ BERLIN, "02:30", "2030-03-31T01:00:00" },
		{ BERLIN, "07:00", "2030-03-31T05:00:00" },
		{ BERLIN, "02:30", "2030-10-27T00:30:00" },
		{ BERLIN, "03:00", "2030-10-27T02:00:00" },
		{ SANTIAGO, "00:15", "2030-09-08T04:00:00" },
		{ SANTIAGO, "23:30", "2030-04-07T02:30:00" },
		{ SANTIAGO, "00:00", "2030-04-07T04:00:00" },
		{ LORD_HOWE, "02:10", "2030-10-05T15:30:00" },
		{ LORD_HOWE, "01:45", "2030-04-06T14:45:00" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		use_zone(cases[i].zone);
		check_one_firing(cases[i].time, at(cases[i].utc) - CALENDAR_DAY / 2,
				 at(cases[i].utc));
	}
}

static void previous_and_next_agree_with_the_c_library(void **state)
{
	uint64_t seed = 1;

	for (int i = 0; i < 2000; i++) {
		struct weekly_time weekly = { (int)random_below(&seed, CALENDAR_DAY),
					      1 + random_below(&seed, CALENDAR_EVERY_DAY) };
		local_time now = random_below(&seed, 2000000000);
		local_time previous = calendar_previous(weekly, now);
		local_time next = calendar_next(weekly, now);
		struct tm parts;

		assert_true(previous <= now && now < next);
		for (local_time time = previous; time <= next; time += CALENDAR_DAY) {
			gmtime_r(&(time_t){ (time_t)time }, &parts);
			assert_int_equal(parts.tm_hour * 3600 + parts.tm_min * 60 + parts.tm_sec,
					 weekly.second);
			assert_int_equal(weekly.days >> (parts.tm_wday + 6) % 7 & 1,
					 time == previous || time == next);
		}
	}
}

static void wrong_rules_are_explained(void **state)
{
	static const char *const cases[][2] = {
		{ "[{'on':true}]", "rules[0].time: is required" },
		{ "[{'time':'24:00','on':true}]", "HH:MM" },
		{ "[{'time':'07','on':true}]", "two meanings: \"07:00\" or \"19:00\"" },
		{ "[{'time':'07:60','on':true}]", "HH:MM" },
		{ "[{'time':'07:00:','on':true}]", "HH:MM" },
		{ "[{'time':'07:00:00:00','on':true}]", "HH:MM" },
		{ "[{'time':700,'on':true}]", "HH:MM" },
		{ "[{'time':'07:00'}]", "does nothing" },
		{ "[{'time':'07:00','on':true,'days':[]}]", "at least one day" },
		{ "[{'time':'07:00','on':true,'days':['montag']}]", "mon, tue" },
		{ "[{'time':'07:00','on':true,'days':[1]}]", "from Sunday or from Monday" },
		{ "[{'time':'07:00','brightness':101}]", "rules[0].brightness" },
		{ "[{'time':'07:00','brigthness':1}]", "brigthness" },
		{ "[{'time':'07:00','scene':'../a'}]", "rules[0].scene" },
		{ "[{'time':'07:00','scene':'a','playlist':true}]", "a scene stops the playlist" },
		{ "[3]", "rules[0]" },
	};
	struct timetable timetable;
	struct problem problem;

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		assert_false(parse(&timetable, cases[i][0], &problem));
		assert_contains(problem.detail, cases[i][1]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(new_rules_give_the_state_for_now),
		cmocka_unit_test(days_wrap_round_the_week),
		cmocka_unit_test(the_later_of_scene_and_playlist_wins),
		cmocka_unit_test(a_reboot_makes_up_only_for_what_was_missed),
		cmocka_unit_test(a_jump_from_1970_fires_the_latest_rules_once),
		cmocka_unit_test(a_stale_clock_fires_nothing_twice),
		cmocka_unit_test(a_firing_far_ahead_silences_nothing),
		cmocka_unit_test(daylight_saving_loses_and_repeats_no_rule),
		cmocka_unit_test(previous_and_next_agree_with_the_c_library),
		cmocka_unit_test(wrong_rules_are_explained),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
