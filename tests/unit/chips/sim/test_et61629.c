#include "tests/unit/chips/sim/rig.h"

/* Two lines at 30 mA, with all the RAM at 0. */
static struct rig open_black(unsigned rext)
{
	struct rig rig =
		rig_open((struct sim_chip_spec){ "ET61629", .address = 0x3e, .rext = rext });

	rig_send(&rig, 0x48);
	rig_fill(&rig, 0x3f, 0x00, 144);
	rig_send(&rig, 0x41);
	rig_send(&rig, 0x82);
	assert_dark(&rig);
	return rig;
}

static void powers_up_dark_with_one_random_line(void **state)
{
	struct rig rig = rig_open((struct sim_chip_spec){ "ET61629", .address = 0x3c });

	assert_dark(&rig);
	rig_send(&rig, 0x82);
	assert_true(rig_total_ma(&rig) > 0);
	rig_fill(&rig, 0x82, 0xff, 16);
	assert_near(rig_total_ma(&rig), 16 * 6.375);
	rig_close(&rig);
}

static void current_follows_code_and_resistor(void **state)
{
	struct rig rig = open_black(2000);
	struct rig bare = open_black(0);

	rig_send(&rig, 0x1f, 0xff, 51);
	assert_ma(&rig, 0, 0, 18.0 / 2);
	assert_ma(&rig, 1, 0, 18.0 / 2 / 5);
	rig_send(&rig, 0x62);
	assert_ma(&rig, 0, 0, 26.88 / 2);
	rig_send(&rig, 0x63);
	assert_dark(&rig);
	rig_send(&bare, 0x62, 0xff);
	assert_dark(&bare);
	rig_close(&rig);
	rig_close(&bare);
}

static void data_obeys_the_settings_before_its_instruction(void **state)
{
	struct rig rig = open_black(0);

	rig_fill(&rig, 0x42, 0xff, 48);
	assert_ma(&rig, 15, 1, 10);
	assert_ma(&rig, 0, 2, 0);
	rig_send(&rig, 0xc1);
	rig_send(&rig, 0xe3);
	rig_send(&rig, 0x64, 0x00);
	assert_ma(&rig, 0, 0, 0);
	assert_ma(&rig, 3, 1, 10);
	assert_misuses(&rig, 0, "");
	rig_close(&rig);
}

static void a_burst_uses_up_the_start_address(void **state)
{
	struct rig rig = open_black(0);

	rig_send(&rig, 0x64);
	rig_send(&rig, 0xc1);
	rig_send(&rig, 0xe3);
	rig_send(&rig, 0x3f, 0xff);
	assert_ma(&rig, 3, 1, 15);
	assert_misuses(&rig, 0, "");

	rig_send(&rig, 0xc1);
	rig_send(&rig, 0xe3, 0x00);
	assert_ma(&rig, 3, 1, 15);
	assert_misuses(&rig, 1, "start address");
	rig_close(&rig);
}

static void soft_reset_spares_the_ram(void **state)
{
	struct rig rig = open_black(0);

	rig_send(&rig, 0x91, 0xff);
	assert_ma(&rig, 0, 0, 15);
	rig_send(&rig, 0x92);
	assert_dark(&rig);
	rig_send(&rig, 0x82);
	assert_ma(&rig, 0, 0, 6.375);
	rig_close(&rig);
}

static void only_defined_opcodes_are_allowed(void **state)
{
	struct rig rig = open_black(0);
	unsigned expected = 0;

	for (unsigned byte = 0; byte < 256; byte++) {
		expected += (byte >= 0x49 && byte <= 0x4f) || (byte >= 0x94 && byte <= 0xbf) ||
			    byte >> 4 == 0x7 || byte >> 4 == 0xd || byte >> 4 == 0xf;
		rig_send(&rig, byte);
		assert_misuses(&rig, expected, expected ? "opcode" : "");
	}
	rig_close(&rig);
}

static void chains_reads_and_overruns_are_misuses(void **state)
{
	struct rig rig = open_black(0);
	const struct bus_message chain[] = { RIG_MESSAGE(0x3f), RIG_MESSAGE(0x33) };
	uint8_t byte = 0;

	assert_int_equal(rig_transfer(&rig, chain, 2), 0);
	assert_misuses(&rig, 1, "repeated START");
	assert_ma(&rig, 0, 0, 15.0 / 5);
	assert_int_equal(rig_transfer(&rig, &(struct bus_message){ &byte, 1, true }, 1), 0);
	assert_int_equal(byte, 0xff);
	assert_misuses(&rig, 2, "read");
	rig_fill(&rig, 0x3f, 0x00, 145);
	assert_misuses(&rig, 3, "past the end");
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(powers_up_dark_with_one_random_line),
		cmocka_unit_test(current_follows_code_and_resistor),
		cmocka_unit_test(data_obeys_the_settings_before_its_instruction),
		cmocka_unit_test(a_burst_uses_up_the_start_address),
		cmocka_unit_test(soft_reset_spares_the_ram),
		cmocka_unit_test(only_defined_opcodes_are_allowed),
		cmocka_unit_test(chains_reads_and_overruns_are_misuses),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
