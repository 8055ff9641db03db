#include "tests/unit/chips/sim/rig.h"

static struct rig open_lit(void)
{
	struct rig rig = rig_open((struct sim_chip_spec){ "ET6144", .address = 0x33 });

	rig_send(&rig, 0x00, 0x01);
	rig_fill(&rig, 0x10, 0xff, 144);
	assert_dark(&rig);
	rig_send(&rig, 0x03, 0x1f);
	return rig;
}

static void current_follows_the_code(void **state)
{
	struct rig rig = open_lit();

	assert_ma(&rig, 11, 5, 30.0 / 6);
	rig_send(&rig, 0x03, 0x3f);
	assert_ma(&rig, 11, 5, 50.0 / 6);
	rig_send(&rig, 0x03, 0x01);
	assert_ma(&rig, 11, 5, 11.25 / 6);
	rig_send(&rig, 0x00, 0x00);
	assert_dark(&rig);
	rig_close(&rig);
}

static void scan_field_is_the_count(void **state)
{
	struct rig rig = open_lit();

	assert_ma(&rig, 0, 6, 0);
	rig_send(&rig, 0x01, 0x30);
	rig_send(&rig, 0x9e, 51);
	assert_ma(&rig, 10, 11, 30.0 / 12 / 5);
	assert_ma(&rig, 12, 0, 0);
	assert_misuses(&rig, 0, "");

	rig_send(&rig, 0x01, 0x34);
	assert_dark(&rig);
	rig_send(&rig, 0x01, 0x00);
	assert_misuses(&rig, 2, "scan");
	rig_close(&rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(current_follows_the_code),
		cmocka_unit_test(scan_field_is_the_count),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
