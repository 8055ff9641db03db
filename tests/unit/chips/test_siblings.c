/* The bytes that ET61128, ET6144 and ET6038 are sent, worked out from their datasheets. */
#include <errno.h>

#include "tests/unit/chips/rig.h"

#define RESET "00 00 | 00 D8 | wait 2000 | 00 01 | "

static void et61128_sets_up_shows_and_shuts_down(void **state)
{
	struct rig rig;

	rig_open(&rig, wiring_of("ET61128", 0, 0));
	rig.frame.current_code = 15;
	rig.frame.levels[0] = 0x11;
	rig.frame.levels[127] = 0x22;
	assert_string_equal(rig_show(&rig), "02, read | " RESET
					    "01 1C 04 1E 80 FF*4 00 00, 10 11 00*126 22, 03 1F");
	assert_string_equal(rig_show(&rig), "");
	rig.frame.levels[chip_wiring_led_at(&rig.wiring, 5, 2)] = 0x80;
	assert_string_equal(rig_show(&rig), "35 80");
	assert_string_equal(rig_darken(&rig), "00 00");
	assert_string_equal(rig_darken(&rig), "");
	assert_contains(rig_show(&rig), "02, read | " RESET);
	rig_close(&rig);
}

static void et61128_scans_fitted_lines_with_its_internal_resistor(void **state)
{
	struct chip_wiring wiring = wiring_of("ET61128", 10, 3);
	struct rig rig;

	wiring.rext = CHIP_REXT_INTERNAL;
	rig_open(&rig, wiring);
	assert_string_equal(rig_show(&rig),
			    "02, read | " RESET "01 08 04 00 A0 FF*4 00 00, 10 00*48, 03 01");
	rig_close(&rig);
}

static void et6144_sets_up_shows_and_shuts_down(void **state)
{
	struct rig rig;

	rig_open(&rig, wiring_of("ET6144", 0, 0));
	rig.frame.current_code = 31;
	assert_string_equal(rig_show(&rig), "02, read | " RESET "01 30 04 3E, 10 00*144, 03 3F");
	rig.frame.levels[chip_wiring_led_at(&rig.wiring, 11, 11)] = 0xFF;
	assert_string_equal(rig_show(&rig), "9F FF");
	assert_string_equal(rig_darken(&rig), "00 00");
	rig_close(&rig);

	rig_open(&rig, wiring_of("ET6144", 12, 1));
	assert_string_equal(rig_show(&rig), "02, read | " RESET "01 04 04 00, 10 00*12, 03 01");
	rig_close(&rig);
}

static void et6038_sets_up_shows_and_shuts_down(void **state)
{
	struct rig rig;

	rig_open(&rig, wiring_of("ET6038", 6, 6));
	rig.frame.current_code = 7;
	assert_string_equal(rig_show(&rig), "01, read | " RESET
					    "01 0E FF*4 0F FF*9, 40 00, 46 80, 10 00*36, 01 0F");
	rig.frame.levels[chip_wiring_led_at(&rig.wiring, 5, 5)] = 0x42;
	assert_string_equal(rig_show(&rig), "33 42");
	assert_string_equal(rig_darken(&rig), "00 00");
	rig_close(&rig);
}

static void et6038_enables_only_fitted_channels(void **state)
{
	struct chip_wiring wiring = wiring_of("ET6038", 5, 2);
	struct rig rig;

	wiring.fitted[1] = false;
	wiring.rext = CHIP_REXT_INTERNAL;
	rig_open(&rig, wiring);
	rig.frame.current_code = 15;
	assert_contains(rig_show(&rig), "| 01 1E FD 03 00 00 00 FF*9, 40 00, 46 A0, ");
	rig_close(&rig);
}

static void et6038_stays_under_its_ground_limit(void **state)
{
	struct rig rig;

	/* 36 x 26.6 mA is 958 mA, and the next step gives 1054. */
	rig_open_lit(&rig, wiring_of("ET6038", 0, 0));
	rig.frame.current_code = 15;
	assert_string_equal(rig_show(&rig), "01 13");
	rig.frame.current_code = 255;
	assert_string_equal(rig_show(&rig), "");
	rig_close(&rig);
}

static void current_falls_before_the_levels_and_rises_after(void **state)
{
	struct rig rig;

	rig_open_lit(&rig, wiring_of("ET61128", 0, 0));
	rig.frame.current_code = 9;
	rig.frame.levels[0] = 1;
	rig_set(&rig, "channel_trim_percent", 15, "25");
	assert_string_equal(rig_show(&rig), "08 3F, 10 01, 03 13");
	rig.frame.current_code = 2;
	rig.frame.levels[0] = 2;
	rig_set(&rig, "channel_trim_percent", 15, "50");
	assert_string_equal(rig_show(&rig), "03 05, 10 02, 08 7F");
	rig_close(&rig);
}

static void short_gaps_are_written_over(void **state)
{
	struct rig rig;

	rig_open_lit(&rig, wiring_of("ET6144", 0, 0));
	rig.frame.levels[0] = rig.frame.levels[3] = rig.frame.levels[7] = 1;
	assert_string_equal(rig_show(&rig), "10 01 00 00 01, 17 01");
	rig.recorder.bus.traits.chains = false;
	rig.frame.levels[0] = rig.frame.levels[7] = 2;
	assert_string_equal(rig_show(&rig), "10 02 | 17 02");
	rig_close(&rig);
}

static void holes_are_never_written_over(void **state)
{
	struct rig rig;

	rig_open_lit(&rig, wiring_of("ET6038", 0, 0));
	rig.recorder.bus.traits.message_overhead = 1000;
	rig_set(&rig, "open_threshold_mv", 0, "200");
	rig_set(&rig, "spread_spectrum", 0, "true");
	rig.frame.levels[35] = 1;
	assert_string_equal(rig_show(&rig), "40 10, 46 81, 33 01");
	rig_close(&rig);
}

static void another_device_is_never_written_to(void **state)
{
	static const char *const cases[][2] = {
		{ "ET61128", "02, read | 02, read | 02, read" },
		{ "ET6144", "02, read | 02, read | 02, read" },
		{ "ET6038", "01, read | 01, read | 01, read" },
	};

	for (size_t i = 0; i < sizeof(cases) / sizeof(cases[0]); i++) {
		struct rig rig;
		uint8_t id = 0;

		rig_open(&rig, wiring_of(cases[i][0], 0, 0));
		memset(rig.recorder.registers, 0xA5, sizeof(rig.recorder.registers));
		assert_int_equal(chip_show(rig.chip, &rig.frame), -ENODEV);
		assert_int_equal(chip_darken(rig.chip), -ENODEV);
		assert_int_equal(
			chip_probe(rig.wiring.model, &rig.recorder.bus, rig.wiring.address, &id),
			-ENODEV);
		assert_int_equal(id, 0xA5);
		assert_string_equal(rig.recorder.log, cases[i][1]);
		rig_close(&rig);
	}
}

static void an_absent_chip_costs_one_transfer_a_try(void **state)
{
	struct rig rig;

	rig_open(&rig, wiring_of("ET61128", 0, 0));
	rig.recorder.error = -ENXIO;
	assert_int_equal(chip_show(rig.chip, &rig.frame), -ENXIO);
	assert_string_equal(rig.recorder.log, "02, read");
	assert_contains(rig_show(&rig), RESET);
	rig_close(&rig);
}

static void a_chip_that_was_never_set_up_can_be_darkened(void **state)
{
	struct rig rig;

	rig_open(&rig, wiring_of("ET6038", 0, 0));
	assert_string_equal(rig_darken(&rig), "01, read | 00 00");
	rig_close(&rig);
}

static void recovery_neither_blanks_a_lit_chip_nor_lights_a_reset_one_early(void **state)
{
	struct rig rig;

	rig_open_lit(&rig, wiring_of("ET6144", 0, 0));
	rig.frame.levels[0] = 7;
	rig.recorder.error = -ETIMEDOUT;
	assert_int_equal(chip_show(rig.chip, &rig.frame), -ETIMEDOUT);
	rig.recorder.registers[0x03] = 0x01;
	assert_string_equal(rig_show(&rig),
			    "02, read | 03, read | 00 01 | 01 30 04, 10 07 00*143, 03 01");

	chip_forget(rig.chip);
	rig.recorder.registers[0x03] = 0x1E;
	assert_string_equal(rig_show(&rig),
			    "02, read | 03, read | 00 01 | 01 30 04 00, 10 07 00*143, 03 01");

	chip_forget(rig.chip);
	rig.recorder.registers[0x02] = 0xFF;
	rig_clear(&rig);
	assert_int_equal(chip_show(rig.chip, &rig.frame), -ENODEV);
	assert_string_equal(rig.recorder.log, "02, read");
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(et61128_sets_up_shows_and_shuts_down),
		cmocka_unit_test(et61128_scans_fitted_lines_with_its_internal_resistor),
		cmocka_unit_test(et6144_sets_up_shows_and_shuts_down),
		cmocka_unit_test(et6038_sets_up_shows_and_shuts_down),
		cmocka_unit_test(et6038_enables_only_fitted_channels),
		cmocka_unit_test(et6038_stays_under_its_ground_limit),
		cmocka_unit_test(current_falls_before_the_levels_and_rises_after),
		cmocka_unit_test(short_gaps_are_written_over),
		cmocka_unit_test(holes_are_never_written_over),
		cmocka_unit_test(another_device_is_never_written_to),
		cmocka_unit_test(an_absent_chip_costs_one_transfer_a_try),
		cmocka_unit_test(a_chip_that_was_never_set_up_can_be_darkened),
		cmocka_unit_test(recovery_neither_blanks_a_lit_chip_nor_lights_a_reset_one_early),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
