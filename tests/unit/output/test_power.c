#include "tests/unit/unit.h"

#include <math.h>

#include "daemon/output/power.h"

/* A picture of one grey, which moves in whole levels, beside LEDs that cannot be dimmed. */
struct load {
	double full_ma, fixed_ma;
	double last_share;
	unsigned calls;
};

static double draw(void *context, double share)
{
	struct load *load = context;

	load->last_share = share;
	load->calls++;
	return load->fixed_ma + load->full_ma * round(share * 255) / 255;
}

static void the_draw_ends_just_below_any_limit(void **state)
{
	uint64_t seed = 1;

	for (int round = 0; round < 5000; round++) {
		struct load load = { 1 + random_below(&seed, 5000), random_below(&seed, 2) * 20 };
		double limit = 20 + random_below(&seed, 3000), step = load.full_ma / 255;
		double share =
			power_find_share(limit, random_below(&seed, 101) / 100.0, draw, &load);

		assert_true(load.last_share == share);

		double ma = draw(&load, share);
		assert_true(ma <= limit);
		if (load.full_ma + load.fixed_ma <= limit)
			assert_true(share == 1);
		else
			assert_true(ma >= 0.9 * limit || ma + step > limit);
	}
}

static void a_share_that_still_does_is_kept(void **state)
{
	struct load load = { 1000 };

	assert_true(power_find_share(500, 0.47, draw, &load) == 0.47);
	assert_int_equal(load.calls, 2);
}

static void what_cannot_be_dimmed_enough_leaves_the_rest_dark(void **state)
{
	struct load load = { 1000, 60 };

	assert_true(power_find_share(50, 1, draw, &load) == 0);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_draw_ends_just_below_any_limit),
		cmocka_unit_test(a_share_that_still_does_is_kept),
		cmocka_unit_test(what_cannot_be_dimmed_enough_leaves_the_rest_dark),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
