#include "tests/unit/output/rig.h"

static struct rig *pair(void)
{
	return rig_new("{'buses': [{'device': '/dev/i2c-1', 'hz': 400000, 'chips': ["
		       " {'model': 'ET6296Y', 'address': '0x63', 'irq': 'GPIO4',"
		       "  'settings': {'interrupt': true}},"
		       " {'model': 'ET6296Y', 'address': '0x67', 'irq': 'GPIO4', 'x': 9,"
		       "  'settings': {'interrupt': true}}]}]}");
}

static void each_end_is_reported_for_its_own_chip(void **state)
{
	struct rig *rig = pair();

	rig_light(rig);
	rig_breathe(rig, 0, 0, 100, 100000, 1);
	for (unsigned round = 1; round <= 3; round++) {
		rig_breathe(rig, 1, 0, 20 * round, 16, 1);
		rig_show(rig);
		rig_await(rig, rig->interrupts[1] == round);
	}
	assert_int_equal(rig->interrupts[0], 0);
	rig_free(rig);
}

static void two_chips_that_hold_the_line_are_both_reported(void **state)
{
	struct rig *rig = pair();
	unsigned logged = rig_log_lines();

	/* Both have ended by the time that the line can be had. */
	rig->lines[4].missing = true;
	memset(rig->canvas, 0, rig->canvas_size);
	rig_light(rig);
	rig_breathe(rig, 0, 0, 100, 2, 1);
	rig_breathe(rig, 1, 0, 100, 2, 1);
	rig_show(rig);

	struct pin *line = rig->simulated->ops->open_input(rig->simulated, "GPIO4", &rig->problem);

	rig_await(rig, line->ops->get(line) == 0);
	rig->lines[4].missing = false;
	rig_await(rig, rig->interrupts[0] == 1 && rig->interrupts[1] == 1);
	assert_int_equal(line->ops->get(line), 1);
	assert_int_equal(rig_log_lines(), logged + 1);
	line->ops->close(line);
	rig_free(rig);
}

static void a_chip_with_its_interrupt_off_is_not_reported(void **state)
{
	struct rig *rig = pair();

	chip_settings_init(&rig->tunings[0].settings, rig->config->chips[0].wiring.model);
	rig_light(rig);
	rig_breathe(rig, 0, 0, 100, 2, 1);
	rig_breathe(rig, 1, 0, 100, 32, 1);
	rig_show(rig);
	rig_await(rig, rig->interrupts[1] == 1);
	assert_int_equal(rig->interrupts[0], 0);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_end_is_reported_for_its_own_chip),
		cmocka_unit_test(two_chips_that_hold_the_line_are_both_reported),
		cmocka_unit_test(a_chip_with_its_interrupt_off_is_not_reported),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
