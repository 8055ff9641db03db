#include "tests/unit/chips/sim/rig.h"

static struct rig open_lit(unsigned rext)
{
	struct rig rig =
		rig_open((struct sim_chip_spec){ "ET61128", .address = 0x2a, .rext = rext });

	rig_send(&rig, 0x00, 0x01);
	rig_fill(&rig, 0x10, 0xff, 128);
	assert_dark(&rig);
	rig_send(&rig, 0x03, 0x1f);
	return rig;
}

static void current_follows_code_and_trim(void **state)
{
	struct rig rig = open_lit(10000);

	assert_ma(&rig, 15, 7, 30.0 / 8);
	rig_send(&rig, 0x03, 0x01);
	assert_ma(&rig, 0, 0, 12.0 / 8);
	rig_send(&rig, 0x03, 0x3f);
	rig_send(&rig, 0x08, 0xe4);
	assert_ma(&rig, 11, 0, 49.2 / 8);
	for (unsigned quarters = 1; quarters <= 4; quarters++)
		assert_ma(&rig, 11 + quarters, 3, 49.2 / 8 * quarters / 4);
	rig_send(&rig, 0x00, 0x00);
	assert_dark(&rig);
	rig_close(&rig);
}

static void current_follows_the_resistor(void **state)
{
	struct rig fitted = open_lit(20000);
	struct rig bare = open_lit(0);

	assert_ma(&fitted, 0, 0, 15.0 / 8);
	assert_dark(&bare);
	rig_send(&bare, 0x04, 0x20);
	assert_ma(&bare, 0, 0, 30.0 / 8);
	rig_close(&fitted);
	rig_close(&bare);
}

static void leds_run_line_by_line(void **state)
{
	struct rig rig = open_lit(10000);

	rig_send(&rig, 0x01, 0x10);
	rig_send(&rig, 0x32, 51);
	assert_ma(&rig, 2, 2, 30.0 / 5 / 5);
	assert_ma(&rig, 2, 4, 30.0 / 5);
	assert_ma(&rig, 2, 5, 0);
	rig_close(&rig);
}

static unsigned read_status(const struct rig *rig)
{
	uint8_t status[2];

	rig_read_burst(rig, 0x0b, status, 2);
	return status[1] * 256U + status[0];
}

static unsigned test_line(const struct rig *rig, uint8_t detector, unsigned line)
{
	rig_send(rig, 0x09, detector, 0x80 | line);
	assert_int_equal(read_status(rig), 0);
	rig_wait_ms(rig, 1);
	return read_status(rig);
}

static void finds_open_and_shorted_leds(void **state)
{
	struct rig rig = open_lit(10000);

	sim_chip_set_led(rig.chip, 1, 2, SIM_LED_OPEN);
	sim_chip_set_led(rig.chip, 15, 2, SIM_LED_OPEN);
	sim_chip_set_led(rig.chip, 8, 7, SIM_LED_SHORT);
	assert_ma(&rig, 1, 2, 0);
	assert_ma(&rig, 8, 7, 0);
	for (unsigned line = 0; line < 8; line++) {
		assert_int_equal(test_line(&rig, 0x02, line), line == 2 ? 0x8002 : 0);
		assert_int_equal(test_line(&rig, 0x03, line), line == 7 ? 0x0100 : 0);
	}
	assert_int_equal(test_line(&rig, 0x00, 2), 0);
	assert_ma(&rig, 0, 2, 30);
	assert_ma(&rig, 0, 3, 0);

	rig_send(&rig, 0x09, 0x02, 0x02);
	rig_wait_ms(&rig, 1);
	assert_int_equal(read_status(&rig), 0);
	assert_ma(&rig, 0, 3, 30.0 / 8);
	assert_misuses(&rig, 0, "");
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(current_follows_code_and_trim),
		cmocka_unit_test(current_follows_the_resistor),
		cmocka_unit_test(leds_run_line_by_line),
		cmocka_unit_test(finds_open_and_shorted_leds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
