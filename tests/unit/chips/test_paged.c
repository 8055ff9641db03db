/* IS31FL3731 and IS31FL3741: their bytes, the flip and the LED test. */
#include <errno.h>

#include "tests/unit/chips/circuit.h"

/* Counts the moments at which the LEDs were neither all at one level nor all at another. */
static void count_torn(void *context, const struct sim_light *light)
{
	bool torn = false;

	for (unsigned led = 0; led < 144; led++)
		torn |= light->ma[led / 16][led % 16] != light->ma[0][0];
	*(unsigned *)context += torn;
}

static void is31fl3731_wakes_dark_and_then_flips_between_two_frames(void **state)
{
	struct rig rig;

	rig_open(&rig, wiring_of("IS31FL3731", 8, 1));
	assert_string_equal(rig_show(&rig),
			    "FD 0B, 0A 00, FD 00, 00 00*18, FD 0B, 00 00, 05 00 00, 08 00 00, 01 "
			    "00, 0A 01, FD 01, 00 FF 00*179, FD 0B, 01 01");
	rig.frame.levels[1] = 0x11;
	assert_string_equal(rig_show(&rig), "FD 00, 00 FF, 12 00*19 11 00*142, FD 0B, 01 00");
	rig.frame.levels[7] = 0x77;
	assert_string_equal(rig_show(&rig), "FD 01, 25 11, 2B 77, FD 0B, 01 01");
	rig.frame.levels[7] = 0;
	assert_string_equal(rig_show(&rig), "01 00");
	assert_string_equal(rig_darken(&rig), "FD 0B, 0A 00");
	rig_close(&rig);
}

static void is31fl3731_moves_a_picture_of_one_level_by_its_enable_bits(void **state)
{
	struct circuit circuit;
	uint64_t seed = 1, clocks = 0;

	circuit_open(&circuit, NULL, wiring_of("IS31FL3731", 0, 0));
	for (unsigned frame = 0; frame < 60; frame++) {
		for (unsigned led = 0; led < 144; led++)
			circuit.frame.levels[led] = random_below(&seed, 2) ? 200 : 0;
		clocks = sim_chip_counters(circuit.model).clocks;
		circuit_show(&circuit);
		for (unsigned led = 0; led < 144; led++)
			assert_int_equal(circuit_level(&circuit, led), circuit.frame.levels[led]);
	}
	assert_in_range(sim_chip_counters(circuit.model).clocks - clocks, 1, 9 * 18 + 20 + 3 * 28);
	circuit_close(&circuit);
}

static void is31fl3731_never_shows_half_a_picture_whatever_byte_is_refused(void **state)
{
	struct circuit circuit;
	unsigned torn = 0, refusals = 0;

	circuit_open(&circuit, NULL, wiring_of("IS31FL3731", 0, 0));
	sim_chip_observe(circuit.model, count_torn, &torn);
	for (unsigned bytes = 0; bytes < 200; bytes++) {
		memset(circuit.frame.levels, (int)bytes + 1, 144);
		if (bytes % 7 == 6) {
			sim_chip_brown_out(circuit.model);
			chip_forget(circuit.chip);
		}
		sim_chip_nack_after(circuit.model, bytes);
		refusals += chip_show(circuit.chip, &circuit.frame) == -ENXIO;
		circuit_show(&circuit);
		assert_int_equal(circuit_level(&circuit, 143), bytes + 1);
	}
	assert_true(refusals > 150);
	assert_int_equal(torn, 0);
	circuit_close(&circuit);
}

static void is31fl3731_is_touched_up_in_the_picture_that_it_shows(void **state)
{
	struct rig rig;

	rig_open_lit(&rig, wiring_of("IS31FL3731", 0, 0));
	for (uint8_t level = 1; level <= 2; level++) {
		rig.frame.levels[5] = level;
		rig_clear(&rig);
		assert_int_equal(chip_touch_up(rig.chip, &rig.frame), 0);
		assert_string_equal(rig.recorder.log, level == 1 ? "FD 01, 29 01" : "29 02");
	}
	assert_string_equal(rig_show(&rig), "");
	rig_close(&rig);
}

static void is31fl3741_starts_each_frame_on_the_page_that_is_selected(void **state)
{
	struct rig rig;

	rig_open(&rig, wiring_of("IS31FL3741", 0, 0));
	rig.frame.current_code = 55;
	assert_string_equal(rig_show(&rig),
			    "FC, read | FE C5, FD 04, 3F AE | wait 1000 | FE C5, FD 04, 01 38 55, "
			    "FE C5, FD 02, 00 FF*180, FE C5, FD 03, 00 FF*171, FE C5, FD 00 | 00 "
			    "00*180, FE C5, FD 01, 00 00*171, FE C5, FD 04, 00 01");
	rig.frame.levels[0] = rig.frame.levels[350] = 1;
	assert_string_equal(rig_show(&rig), "FE C5, FD 00, 00 01, FE C5, FD 01, AA 01");
	rig.frame.levels[0] = rig.frame.levels[350] = 2;
	assert_string_equal(rig_show(&rig), "AA 02, FE C5, FD 00, 00 02");
	rig_close(&rig);
}

static void is31fl3741_finds_its_broken_leds_and_shows_the_picture_again(void **state)
{
	struct chip_led_faults faults, expected = { .open = { [0] = true, [350] = true },
						    .shorted = { [209] = true, [270] = true } };
	struct circuit circuit;

	circuit_open(&circuit, NULL, wiring_of("IS31FL3741", 0, 0));
	circuit.frame.current_code = 100;
	circuit.frame.levels[5] = 200;
	circuit_show(&circuit);
	sim_chip_set_led(circuit.model, 0, 0, SIM_LED_OPEN);
	sim_chip_set_led(circuit.model, 38, 8, SIM_LED_OPEN);
	sim_chip_set_led(circuit.model, 29, 6, SIM_LED_SHORT);
	sim_chip_set_led(circuit.model, 30, 0, SIM_LED_SHORT);
	assert_int_equal(chip_test_leds(circuit.chip, &faults), 0);
	assert_memory_equal(&faults, &expected, sizeof(faults));
	circuit_show(&circuit);
	assert_int_equal(circuit_level(&circuit, 5), 200);

	sim_chip_brown_out(circuit.model);
	assert_int_equal(chip_test_leds(circuit.chip, &faults), -EAGAIN);
	circuit_show(&circuit);
	assert_int_equal(circuit_level(&circuit, 5), 200);
	circuit_close(&circuit);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(is31fl3731_wakes_dark_and_then_flips_between_two_frames),
		cmocka_unit_test(is31fl3731_moves_a_picture_of_one_level_by_its_enable_bits),
		cmocka_unit_test(is31fl3731_never_shows_half_a_picture_whatever_byte_is_refused),
		cmocka_unit_test(is31fl3731_is_touched_up_in_the_picture_that_it_shows),
		cmocka_unit_test(is31fl3741_starts_each_frame_on_the_page_that_is_selected),
		cmocka_unit_test(is31fl3741_finds_its_broken_leds_and_shows_the_picture_again),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
