#include <math.h>

#include "daemon/base/memory.h"
#include "tests/unit/output/rig.h"

static struct rig *lit_wall(void)
{
	struct rig *rig = rig_new(rig_five_models);

	rig->config->buses[0].hz = 400000;
	rig_light(rig);
	return rig;
}

static void a_task_runs_after_the_frames_before_it(void **state)
{
	struct rig *rig = lit_wall();
	struct rig_task first, second;

	rig->buses[0].gated_address = 0x2A;
	rig_scribble(rig);
	rig_send(rig);
	rig_await(rig, rig->buses[0].at_gate);
	rig_submit(rig, &first, CHIP_TASK_READ_REGISTERS, RIG_ET6144);
	rig->settings.on = false;
	rig_send(rig);
	rig_submit(rig, &second, CHIP_TASK_READ_REGISTERS, RIG_ET6144);
	rig->buses[0].gated_address = 0;
	rig_await(rig, !second.pending);

	assert_int_equal(first.order, 1);
	assert_true(first.task.succeeded);
	assert_true(first.task.registers.read_back);
	assert_false(second.task.succeeded);
	assert_int_equal(second.task.problem.kind, PROBLEM_CONFLICT);
	rig_free(rig);
}

static void a_frame_does_not_wait_for_a_run_of_tasks(void **state)
{
	struct rig *rig = lit_wall();
	struct rig_task first, second;

	rig->buses[0].gated_address = 0x2A;
	rig_submit(rig, &first, CHIP_TASK_READ_REGISTERS, RIG_ET61128);
	rig_submit(rig, &second, CHIP_TASK_READ_REGISTERS, RIG_ET6144);
	rig_await(rig, rig->buses[0].at_gate);
	rig->canvas[3 * 16 + 1] ^= 0x80;
	rig_send(rig);
	rig->buses[0].gated_address = 0x32;
	rig_await(rig, rig->shown == rig->serial);
	assert_true(second.pending);
	rig->buses[0].gated_address = 0;
	rig_free(rig);
}

static void a_reset_and_a_test_bring_the_picture_back(void **state)
{
	struct rig *rig = lit_wall();
	struct rig_task task;

	for (size_t chip = 0; chip < RIG_MODELS; chip++) {
		sim_chip_brown_out(rig_chip(rig, chip));
		assert_true(rig_run(rig, &task, CHIP_TASK_RESET, chip));
		rig_assert_all_right(rig);
		rig_await(rig, rig->rewrites == chip + 1);
	}
	sim_chip_set_led(rig_chip(rig, RIG_ET61128), 5, 2, SIM_LED_OPEN);
	assert_true(rig_run(rig, &task, CHIP_TASK_TEST_LEDS, RIG_ET61128));
	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++)
		assert_int_equal(task.task.faults.open[led], led == 37);
	sim_chip_set_led(rig_chip(rig, RIG_ET61128), 5, 2, SIM_LED_GOOD);
	rig_assert_all_right(rig);
	assert_int_equal(rig_chip_status(rig, RIG_ET61128).frames, 1);
	rig_free(rig);
}

static void a_task_fails_on_a_chip_that_is_gone(void **state)
{
	struct rig *rig = lit_wall();
	struct rig_task task;

	sim_chip_set_plugged(rig_chip(rig, RIG_ET6038), false);
	for (int i = 0; i < 2; i++) {
		assert_false(rig_run(rig, &task, CHIP_TASK_RESET, RIG_ET6038));
		assert_int_equal(task.task.problem.kind, PROBLEM_UNAVAILABLE);
		assert_contains(task.task.problem.detail, "offline: no answer from 0x3A");
	}
	rig_free(rig);
}

static void a_shutdown_ends_every_task(void **state)
{
	struct rig *rig = lit_wall();
	struct rig_task tasks[20];

	for (size_t i = 0; i < ARRAY_LENGTH(tasks); i++)
		rig_submit(rig, &tasks[i], CHIP_TASK_RESET, RIG_ET6144);
	rig_stop(rig);
	for (size_t i = 0; i < ARRAY_LENGTH(tasks); i++)
		assert_int_equal(tasks[i].order, i + 1);
	rig_free(rig);
}

static void an_override_fills_one_chip_until_it_ends(void **state)
{
	struct rig *rig = lit_wall();

	output_set_override(rig->output, RIG_ET6144, 255);
	rig_show(rig);
	assert_true(fabs(rig_measure_ma(rig, RIG_ET6144) / (12 * 20) - 1) < 0.01);
	assert_true(rig_chip_is_right(rig, RIG_ET61128));
	output_set_override(rig->output, RIG_ET6144, -1);
	rig_show(rig);
	rig_assert_all_right(rig);
	rig_free(rig);
}

static bool breathes_at(struct rig *rig, unsigned level)
{
	return fabs(rig_measure_ma(rig, RIG_ET6296Y) - 20.0 / 6 * level / 128) < 0.01;
}

static void programs_outlast_skipped_frames_off_and_unplugging(void **state)
{
	struct rig *rig = lit_wall();

	memset(rig->canvas, 0, rig->canvas_size);
	rig->buses[0].gated_address = 0x2A;
	rig_send(rig);
	rig_await(rig, rig->buses[0].at_gate);
	rig_breathe(rig, RIG_ET6296Y, 0, 100, 1024, 0);
	rig_send(rig);
	rig->canvas[1] = 99;
	rig_send(rig);
	rig->buses[0].gated_address = 0;
	rig_await(rig, rig->shown == rig->serial);
	assert_true(breathes_at(rig, 100));

	rig->settings.on = false;
	rig_breathe(rig, RIG_ET6296Y, 0, 60, 1024, 0);
	rig_show(rig);
	assert_true(breathes_at(rig, 0));
	sim_chip_set_plugged(rig_chip(rig, RIG_ET6296Y), false);
	rig->settings.on = true;
	rig_show(rig);
	sim_chip_set_plugged(rig_chip(rig, RIG_ET6296Y), true);
	rig_await(rig, breathes_at(rig, 60));

	output_set_breathing(rig->output, RIG_ET6296Y, NULL);
	rig_show(rig);
	rig_await_all_right(rig);
	rig_free(rig);
}

static void a_breathing_led_is_estimated_at_its_peak(void **state)
{
	struct rig *rig = lit_wall();
	uint8_t *leds = memory_new(rig->canvas_size, 1);
	struct breathing breathing = { 0 };

	rig->ops.measure = NULL;
	memset(rig->canvas, 0, rig->canvas_size);
	breathing_compile(&breathing.leds[0], &(struct breathing_ramp){ 0, 100, 50000 }, 1);
	output_set_breathing(rig->output, RIG_ET6296Y, &breathing);
	rig_show(rig);
	output_read_leds(rig->output, leds);
	assert_int_equal(leds[3 * 44], lround(100 * 255.0 / 127));
	assert_true(fabs(rig_chip_status(rig, RIG_ET6296Y).power_ma - 20.0 / 6 * 100 / 128) < 0.01);
	free(leds);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_task_runs_after_the_frames_before_it),
		cmocka_unit_test(a_frame_does_not_wait_for_a_run_of_tasks),
		cmocka_unit_test(a_reset_and_a_test_bring_the_picture_back),
		cmocka_unit_test(a_task_fails_on_a_chip_that_is_gone),
		cmocka_unit_test(a_shutdown_ends_every_task),
		cmocka_unit_test(an_override_fills_one_chip_until_it_ends),
		cmocka_unit_test(programs_outlast_skipped_frames_off_and_unplugging),
		cmocka_unit_test(a_breathing_led_is_estimated_at_its_peak),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
