#include "tests/unit/unit.h"

#include "daemon/show/storage/pace.h"

enum {
	START_MS = 7000,
	DAY_MS = 86400000,
};

/* Makes @count changes, @gap_ms apart. Returns the writes, and in @late_ms the last one's delay. */
static unsigned count_writes(unsigned count, uint64_t gap_ms, uint64_t *late_ms)
{
	struct pace pace = { 0 };
	unsigned writes = 0;

	for (unsigned i = 0; i < count; i++) {
		uint64_t now_ms = START_MS + i * gap_ms, due_ms = pace_note_change(&pace, now_ms);

		assert_in_range(due_ms, now_ms, now_ms + PACE_PERIOD_MS);
		*late_ms = due_ms - now_ms;
		if (due_ms <= now_ms + gap_ms || i == count - 1) {
			pace_note_write(&pace, due_ms);
			writes++;
		}
	}
	return writes;
}

static void writes_what_a_person_changes_at_once(void **state)
{
	uint64_t late_ms;

	assert_int_equal(count_writes(PACE_SAVED_WRITES, PACE_CALM_MS, &late_ms),
			 PACE_SAVED_WRITES);
	assert_int_equal(late_ms, 0);
	assert_int_equal(count_writes(1000, PACE_PERIOD_MS, &late_ms), 1000);
	assert_int_equal(late_ms, 0);
}

static void writes_the_end_of_a_burst_once_it_is_calm(void **state)
{
	uint64_t late_ms;

	assert_int_equal(count_writes(100, 50, &late_ms), PACE_HASTY_WRITES + 1);
	assert_int_equal(late_ms, PACE_CALM_MS);
}

static void writes_a_ticker_about_once_a_minute(void **state)
{
	static const uint64_t gaps_ms[] = { 100, 1000, 1999, 2000, 5000, 30000 };
	const unsigned minutes = DAY_MS / PACE_PERIOD_MS;
	uint64_t late_ms;

	for (size_t i = 0; i < sizeof(gaps_ms) / sizeof(*gaps_ms); i++)
		assert_in_range(count_writes((unsigned)(DAY_MS / gaps_ms[i]), gaps_ms[i], &late_ms),
				minutes, minutes + PACE_SAVED_WRITES + 1);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(writes_what_a_person_changes_at_once),
		cmocka_unit_test(writes_the_end_of_a_burst_once_it_is_calm),
		cmocka_unit_test(writes_a_ticker_about_once_a_minute),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
