#include "tests/unit/unit.h"

#include "daemon/output/pace.h"

#define MS 1000000ULL

/* At 100 kHz, so 100 clocks take a millisecond. The last frame comes at 1,000 ms. */
static struct pace after_frames(unsigned count, unsigned gap_ms, unsigned skipped_between)
{
	struct pace pace = pace_new(100000);
	uint64_t stride = 1 + skipped_between;

	for (uint64_t i = 1; i <= count; i++)
		pace_take(&pace, (struct arrival_mark){
					 i * stride, (1000 - (count - i) * stride * gap_ms) * MS });
	return pace;
}

static void a_bus_is_behind_only_a_stream_that_is_faster_than_it(void **state)
{
	struct pace steady = after_frames(9, 20, 0), skipping = after_frames(9, 20, 2);
	struct pace few = after_frames(3, 1, 0);

	assert_false(pace_is_behind(&steady, 1990));
	assert_true(pace_is_behind(&steady, 2010));
	assert_false(pace_is_behind(&skipping, 1990));
	assert_true(pace_is_behind(&skipping, 2010));
	assert_false(pace_is_behind(&few, 100000));
	assert_float_equal(pace_clocks_left(&steady, 1005 * MS), 1500, 0.1);
}

static void it_learns_a_slow_bus_but_not_from_one_slow_write(void **state)
{
	struct pace pace = after_frames(9, 20, 0);

	pace_learn(&pace, 1000, 1000 * MS);
	assert_in_range(pace_clocks_left(&pace, 1000 * MS), 1700, 2000);
	for (int i = 0; i < 60; i++)
		pace_learn(&pace, 1000, 40 * MS);
	assert_float_equal(pace_clocks_left(&pace, 1000 * MS), 500, 5);
}

static void the_last_frame_is_exact_within_twice_its_time(void **state)
{
	unsigned parts = 0;
	uint64_t seed = 1;

	for (int round = 0; round < 2000; round++) {
		struct pace pace = after_frames(9, 1 + random_below(&seed, 50), 0);
		uint64_t whole = 1 + random_below(&seed, 9000), clock_ns = MS / 100;
		uint64_t part = random_below(&seed, whole), rest = random_below(&seed, whole + 1);
		uint64_t now_ns = (1000 + random_below(&seed, 60)) * MS;
		uint64_t latest_ns = 1000 * MS + (2 * whole - rest) * clock_ns;

		if (!pace_allows_part(&pace, (double)part, (double)whole, now_ns))
			continue;
		parts++;
		assert_true(now_ns + part * clock_ns <= latest_ns);
		assert_true(pace_settle_ns(&pace, (double)rest, (double)whole) <= latest_ns);
	}
	assert_true(parts > 500);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_bus_is_behind_only_a_stream_that_is_faster_than_it),
		cmocka_unit_test(it_learns_a_slow_bus_but_not_from_one_slow_write),
		cmocka_unit_test(the_last_frame_is_exact_within_twice_its_time),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
