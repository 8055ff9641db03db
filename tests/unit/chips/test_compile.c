/* How close breathing_compile() comes to what is asked. */
#include <math.h>

#include "chips/breathing.h"
#include "tests/unit/unit.h"

struct outcome {
	unsigned segments, ms, jump;
};

static struct outcome outcome_of(const struct breathing_program *program, unsigned ramp)
{
	struct outcome outcome = { 0 };

	for (size_t i = 0; i < program->segment_count; i++) {
		const struct breathing_segment *segment = &program->segments[i];

		if (segment->ramp != ramp)
			continue;
		if (outcome.segments++)
			assert_int_equal(segment->from, segment[-1].to);
		outcome.ms += breathing_segment_ms(segment);
		if (segment->jump > outcome.jump)
			outcome.jump = segment->jump;
	}
	return outcome;
}

static struct outcome alone(unsigned from, unsigned to, unsigned ms)
{
	struct breathing_program program;

	breathing_compile(&program, &(struct breathing_ramp){ from, to, ms }, 1);
	return outcome_of(&program, 0);
}

static void levels_round_and_an_exact_ramp_is_one_segment(void **state)
{
	const struct breathing_ramp ramps[] = { { 1, 122, 1000 }, { 6, 5, 10 } };
	struct breathing_program program = { .repeat = 3 };

	breathing_compile(&program, ramps, 2);
	assert_int_equal(program.segment_count, 2);
	assert_int_equal(program.repeat, 3);
	assert_int_equal(breathing_segment_word(&program.segments[0]), 0x205F);
	assert_int_equal(breathing_segment_word(&program.segments[1]), 0x2201);
	assert_int_equal(breathing_segment_ms(&program.segments[0]), 1000);
	assert_int_equal(breathing_peak_level(&program), 124);
}

static void smooth_beats_steps_that_are_as_close(void **state)
{
	assert_int_equal(alone(0, 124, 1500).jump, 1);
	assert_in_range(alone(0, 124, 1500).ms, 1485, 1515);
	assert_int_equal(alone(0, 124, 1536).jump, 1); /* three steps of 512 ms would be exact */
}

static void the_extremes_get_the_closest_there_is(void **state)
{
	assert_int_equal(alone(0, 124, 0).ms, 3 * 2);
	assert_int_equal(alone(124, 0, BREATHING_MAX_RAMP_MS).ms, BREATHING_MAX_RAMP_MS);
	assert_int_equal(alone(8, 8, 400).ms, 6 * 64 + 16);
	assert_int_equal(alone(8, 8, BREATHING_MAX_RAMP_MS).ms, 16 * 1024);
}

static void the_last_spare_segment_goes_to_the_worst_ramp(void **state)
{
	struct breathing_ramp ramps[BREATHING_MAX_SEGMENTS - 1];
	struct breathing_program program;

	for (size_t i = 0; i < BREATHING_MAX_SEGMENTS - 1; i++)
		ramps[i] = (struct breathing_ramp){ 0, 124, 1100 };
	ramps[9] = (struct breathing_ramp){ 124, 124, 2048 };
	breathing_compile(&program, ramps, BREATHING_MAX_SEGMENTS - 1);
	assert_int_equal(program.segment_count, BREATHING_MAX_SEGMENTS);
	assert_int_equal(outcome_of(&program, 9).ms, 2048);
}

static void a_ramp_alone_is_within_two_percent(void **state)
{
	static const unsigned spans[] = { 0, 4, 12, 32, 64, 100, 124 };

	for (size_t i = 0; i < sizeof(spans) / sizeof(spans[0]); i++) {
		/* Every level at the longest step, and every spare segment as a hold. */
		unsigned longest_ms = (spans[i] + BREATHING_MAX_SEGMENTS) * 1024;

		for (unsigned ms = 100; ms <= longest_ms && ms <= BREATHING_MAX_RAMP_MS;
		     ms += ms / 8) {
			unsigned real_ms = alone(spans[i], 0, ms).ms;

			if (fabs((double)real_ms - ms) > 0.02 * ms)
				fail_msg("%u levels in %u ms take %u", spans[i], ms, real_ms);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(levels_round_and_an_exact_ramp_is_one_segment),
		cmocka_unit_test(smooth_beats_steps_that_are_as_close),
		cmocka_unit_test(the_extremes_get_the_closest_there_is),
		cmocka_unit_test(the_last_spare_segment_goes_to_the_worst_ramp),
		cmocka_unit_test(a_ramp_alone_is_within_two_percent),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
