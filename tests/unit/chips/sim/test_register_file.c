/* What the three readable chips have in common, and each one's register table. */
#include "tests/unit/chips/sim/rig.h"

static const struct sheet {
	struct sim_chip_spec spec;
	unsigned controls, leds;
	uint8_t led_default;
	uint8_t defaults[16];
	uint8_t ones[16]; /* after 01 to register 00 and FF to the others */
} sheets[] = {
	{
		{ "ET61128", .address = 0x2a },
		.controls = 13,
		.leds = 128,
		.led_default = 0xff,
		.defaults = { 0x00, 0x1c, 0xe4, 0x1e, 0x00, 0xff, 0xff, 0xff, 0xff },
		.ones = { 0x01, 0x1f, 0xef, 0x3f, 0xe3, 0xff, 0xff, 0xff, 0xff, 0x3f, 0x87 },
	},
	{
		{ "ET6144", .address = 0x32 },
		.controls = 4,
		.leds = 144,
		.defaults = { 0x00, 0x18, 0x64, 0x1e },
		.ones = { 0x01, 0x3f, 0x6f, 0x3f },
	},
	{
		{ "ET6038", .address = 0x3a },
		.controls = 16,
		.leds = 36,
		.defaults = { 0x00, 0x8e, 0, 0, 0, 0, 0, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff,
			      0xff, 0xff },
		.ones = { 0x01, 0x9f, 0xff, 0xff, 0xff, 0xff, 0x0f, 0xff, 0xff, 0xff, 0xff, 0xff,
			  0xff, 0xff, 0xff, 0xff },
	},
};

static void on_each(void (*check)(const struct sheet *sheet, const struct rig *rig))
{
	for (size_t i = 0; i < sizeof(sheets) / sizeof(sheets[0]); i++) {
		struct rig rig = rig_open(sheets[i].spec);

		check(&sheets[i], &rig);
		rig_close(&rig);
	}
}

static void assert_controls(const struct sheet *sheet, const struct rig *rig,
			    const uint8_t *expected)
{
	uint8_t values[16];

	rig_read_burst(rig, 0x00, values, sheet->controls);
	assert_memory_equal(values, expected, sheet->controls);
}

static unsigned count_leds_at(const struct sheet *sheet, const struct rig *rig, uint8_t value)
{
	uint8_t values[144];
	unsigned count = 0;

	rig_read_burst(rig, 0x10, values, sheet->leds);
	for (unsigned i = 0; i < sheet->leds; i++)
		count += values[i] == value;
	return count;
}

static void check_power_up(const struct sheet *sheet, const struct rig *rig)
{
	assert_controls(sheet, rig, sheet->defaults);
	assert_in_range(count_leds_at(sheet, rig, sheet->led_default), 0, 4);
	assert_dark(rig);

	rig_send(rig, 0x00, 0x01);
	rig_fill(rig, 0x10, 0x55, sheet->leds);
	sim_chip_brown_out(rig->chip);
	assert_controls(sheet, rig, sheet->defaults);
	assert_in_range(count_leds_at(sheet, rig, 0x55), 0, 4);
}

static void check_lock(const struct sheet *sheet, const struct rig *rig)
{
	rig_fill(rig, 0x01, 0xff, sheet->controls - 1);
	rig_fill(rig, 0x10, 0x55, sheet->leds);
	assert_controls(sheet, rig, sheet->defaults);
	assert_in_range(count_leds_at(sheet, rig, 0x55), 0, 4);
	assert_misuses(rig, 0, "");

	rig_send(rig, 0x00, 0x01);
	rig_fill(rig, 0x01, 0xff, sheet->controls - 1);
	rig_fill(rig, 0x10, 0x55, sheet->leds);
	assert_controls(sheet, rig, sheet->ones);
	assert_int_equal(count_leds_at(sheet, rig, 0x55), sheet->leds);
}

static void check_reset(const struct sheet *sheet, const struct rig *rig)
{
	rig_send(rig, 0x00, 0x01, 0x04);
	rig_send(rig, 0x00, 0x00);
	rig_send(rig, 0x00, 0xd8);
	sim_advance_us(rig->sim, 1900);
	rig_send(rig, 0x00, 0x01);
	assert_misuses(rig, 1, "2 ms");
	assert_controls(sheet, rig, sheet->defaults);
	assert_int_equal(count_leds_at(sheet, rig, sheet->led_default), sheet->leds);

	rig_send(rig, 0x00, 0xd8);
	rig_wait_ms(rig, 2);
	rig_send(rig, 0x00, 0x07);
	assert_int_equal(rig_read(rig, 0x00), 0x07);
	assert_misuses(rig, 1, "");
}

static void check_overrun(const struct sheet *sheet, const struct rig *rig)
{
	rig_send(rig, 0x00, 0x01);
	rig_fill(rig, 0x10, 0x00, sheet->leds);
	assert_misuses(rig, 0, "");
	rig_fill(rig, 0x10, 0x00, sheet->leds + 1);
	assert_misuses(rig, 1, "outside");
	rig_read(rig, 0x10 + sheet->leds);
	assert_misuses(rig, 2, "outside");
	/* ET6038 alone has no hole before its LED data. */
	rig_send(rig, sheet->controls - 1, 0x00, 0x00);
	assert_misuses(rig, sheet->controls < 0x10 ? 3 : 2, "outside");
}

static void powers_up_with_defaults_and_random_leds(void **state)
{
	on_each(check_power_up);
}

static void takes_writable_bits_only_while_enabled(void **state)
{
	on_each(check_lock);
}

static void soft_reset_takes_two_milliseconds(void **state)
{
	on_each(check_reset);
}

static void leaving_a_block_is_a_misuse(void **state)
{
	on_each(check_overrun);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(powers_up_with_defaults_and_random_leds),
		cmocka_unit_test(takes_writable_bits_only_while_enabled),
		cmocka_unit_test(soft_reset_takes_two_milliseconds),
		cmocka_unit_test(leaving_a_block_is_a_misuse),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
