#include "tests/unit/show/sign/rig.h"

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

/* 49 columns of ink, which scroll at 100 ms each, with a gap of 15 before they come round. */
#define LONG "'text': 'ABCDEFGHIJ', 'font': '5x8', 'speed': 10"

enum {
	PAUSE_MS = 1000,
	ACROSS_MS = 4900,
	GAP_MS = 1500,
};

static void assert_queue(struct rig *rig, const char *expected)
{
	const struct notifications *notifications = sign_notifications(rig->sign);
	char ids[64] = "";

	for (size_t i = 0; i < notifications->count; i++)
		string_append(ids, sizeof(ids), "%s", notifications->queue[i]->id);
	assert_string_equal(ids, expected);
}

/* Fails unless the sign shows @grey from now on for exactly @ms. */
static void assert_lasts(struct rig *rig, unsigned grey, uint64_t ms)
{
	assert_int_equal(rig_grey(rig, 0, 0), grey);
	rig_wait(rig, ms - 1);
	assert_int_equal(rig_grey(rig, 0, 0), grey);
	rig_wait(rig, 1);
	assert_int_not_equal(rig_grey(rig, 0, 0), grey);
}

static void shows_each_in_turn_above_everything_and_gives_the_sign_back(void **state)
{
	struct rig *rig = *state;

	rig_place(rig, "highest", "{'fill': 9, 'z': 1000000}");
	rig_notify(rig, "{'fill': 1}");
	rig_notify(rig, "{'fill': 2, 'seconds': 0.5}");
	rig_notify(rig, "{'text': 'Hi'}");
	assert_lasts(rig, 1, 5000);
	assert_lasts(rig, 2, 500);
	rig_assert_shows(rig, "{'text': 'Hi'}", 0);
	assert_lasts(rig, 0, 5000);
	assert_int_equal(rig_grey(rig, 0, 0), 9);
	assert_queue(rig, "");
}

static void rests_then_scrolls_a_long_text_right_out(void **state)
{
	struct rig *rig = *state;

	rig_notify(rig, "{'fill': 1, 'id': 'a'}");
	rig_notify(rig, "{" LONG ", 'seconds': 0.1, 'id': 'b'}");
	rig_wait(rig, 5000);
	rig_assert_shows(rig, "{" LONG "}", 0);
	rig_wait(rig, PAUSE_MS);
	rig_assert_shows(rig, "{" LONG "}", 0);
	rig_wait(rig, 3000);
	rig_assert_shows(rig, "{" LONG "}", 3000);

	/* Only the J's last columns are left, and the A does not come round. */
	rig_wait(rig, ACROSS_MS - 3000 - 300);
	assert_non_null(strchr(rig_picture(rig), '#'));
	for (int i = 0; i < RIG_PIXELS; i++)
		assert_true(i % RIG_WIDTH < 3 || rig_grey(rig, i % RIG_WIDTH, i / RIG_WIDTH) == 0);
	rig_wait(rig, 299);
	assert_queue(rig, "b");
	rig_wait(rig, 1);
	assert_queue(rig, "");
}

static void repeats_its_passes(void **state)
{
	struct rig *rig = *state;

	rig_notify(rig, "{" LONG ", 'repeat': 2, 'id': 'a'}");
	rig_wait(rig, PAUSE_MS + ACROSS_MS + GAP_MS);
	rig_assert_shows(rig, "{" LONG "}", 0);
	rig_wait(rig, PAUSE_MS + ACROSS_MS - 1);
	assert_queue(rig, "a");
	rig_wait(rig, 1);
	assert_queue(rig, "");
}

static void ends_a_clock_and_a_tall_text_after_one_pass_too(void **state)
{
	static const char *const contents[] = {
		"{'clock': '%A %d %B %Y', 'id': 'a', 'seconds': 600}",
		"{'text': 'a\\nb\\nc\\nd', 'id': 'a', 'seconds': 600}",
	};
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_LENGTH(contents); i++) {
		int tenths = 0;

		rig_notify(rig, contents[i]);
		for (; sign_notifications(rig->sign)->count > 0 && tenths < 100; tenths++)
			rig_wait(rig, 100);
		assert_in_range(tenths, 40, 90);
	}
}

static void starts_an_interrupted_one_again(void **state)
{
	struct rig *rig = *state;

	rig_notify(rig, "{" LONG ", 'id': 'a'}");
	rig_notify(rig, "{'fill': 2, 'id': 'b'}");
	rig_wait(rig, 3000);
	rig_notify(rig, "{'fill': 3, 'id': 'u', 'urgent': true, 'seconds': 1}");
	assert_queue(rig, "uab");
	assert_lasts(rig, 3, 1000);
	rig_assert_shows(rig, "{" LONG "}", 0);
	rig_wait(rig, PAUSE_MS + ACROSS_MS - 1);
	assert_queue(rig, "ab");
}

static void replaces_one_of_the_same_id_in_its_place(void **state)
{
	struct rig *rig = *state;

	rig_notify(rig, "{'fill': 1, 'id': 'a'}");
	rig_notify(rig, "{'fill': 2, 'id': 'b'}");
	rig_notify(rig, "{'fill': 3, 'id': 'c'}");
	rig_wait(rig, 4000);
	rig_notify(rig, "{'fill': 20, 'id': 'b'}");
	assert_lasts(rig, 1, 1000);
	rig_wait(rig, 4000);
	rig_notify(rig, "{'fill': 21, 'id': 'b'}");
	assert_queue(rig, "bc");
	assert_lasts(rig, 21, 5000);
}

static void refuses_one_too_many_but_replaces_in_a_full_queue(void **state)
{
	struct rig *rig = *state;

	rig_notify(rig, "{'fill': 1, 'id': 'a'}");
	for (int i = 1; i < LIMIT_NOTIFICATIONS; i++)
		rig_notify(rig, "{'fill': 2}");
	assert_false(rig_try_notify(rig, "{'fill': 3, 'urgent': true}"));
	assert_contains(rig->problem.detail, "the limit is 64 notifications");
	assert_int_equal(rig_grey(rig, 0, 0), 1);
	rig_notify(rig, "{'fill': 4, 'id': 'a'}");
	assert_int_equal(rig_grey(rig, 0, 0), 4);
	assert_int_equal(sign_notifications(rig->sign)->count, LIMIT_NOTIFICATIONS);
}

static void wakes_a_dark_sign_and_never_shows_what_that_keeps_dark(void **state)
{
	static const char *const darknesses[] = { "{'on': false}", "{'brightness': 0}" };
	struct rig *rig = *state;

	rig_place(rig, "secret", "{'fill': 200}");
	for (size_t i = 0; i < ARRAY_LENGTH(darknesses); i++) {
		rig_change_settings(rig, "{'on': true, 'brightness': 40, 'transition_ms': 100}");
		rig_change_settings(rig, darknesses[i]);
		rig_wait(rig, 100);

		struct settings dark = rig_output_settings(rig);

		rig_notify(rig, "{'fill': 1, 'id': 'a', 'seconds': 60}");
		rig_wait(rig, 100);
		rig_notify(rig, "{'fill': 2, 'id': 'w', 'wake': true, 'seconds': 1}");
		assert_queue(rig, "wa");
		assert_int_equal(rig_grey(rig, 0, 0), 2);
		rig_wait(rig, 1099);
		assert_true(rig_output_settings(rig).on &&
			    rig_output_settings(rig).brightness == 40);
		rig_wait(rig, 1);
		assert_true(rig_output_settings(rig).on == dark.on);
		assert_true(rig_output_settings(rig).brightness == dark.brightness);
		assert_true(!dark.on || dark.brightness == 0);
		sign_clear_notifications(rig->sign);
	}
}

static void starts_its_time_when_it_has_faded_in(void **state)
{
	struct rig *rig = *state;

	rig_change_settings(rig, "{'transition_ms': 3000}");
	rig_notify(rig, "{" LONG ", 'id': 'a'}");
	rig_wait(rig, 3000 + PAUSE_MS);
	rig_assert_shows(rig, "{" LONG "}", 0);
	rig_wait(rig, ACROSS_MS - 1);
	assert_queue(rig, "a");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(shows_each_in_turn_above_everything_and_gives_the_sign_back),
		rig_test(rests_then_scrolls_a_long_text_right_out),
		rig_test(repeats_its_passes),
		rig_test(ends_a_clock_and_a_tall_text_after_one_pass_too),
		rig_test(starts_an_interrupted_one_again),
		rig_test(replaces_one_of_the_same_id_in_its_place),
		rig_test(refuses_one_too_many_but_replaces_in_a_full_queue),
		rig_test(wakes_a_dark_sign_and_never_shows_what_that_keeps_dark),
		rig_test(starts_its_time_when_it_has_faded_in),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
