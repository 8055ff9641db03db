#include "daemon/base/memory.h"
#include "tests/unit/output/rig.h"

enum {
	LEFT,  /* on bus 0 */
	RIGHT, /* on bus 0 */
	ALONE, /* on bus 1 */
};

static const char wall[] = "{'buses': ["
			   " {'device': '/dev/i2c-1', 'hz': 400000, 'chips': ["
			   "  {'model': 'ET61128', 'address': '0x2A', 'sdb': 'GPIO0'},"
			   "  {'model': 'ET61128', 'address': '0x2B', 'x': 16, 'addr': 'GPIO1'}]},"
			   " {'device': '/dev/i2c-3', 'hz': 400000, 'chips': ["
			   "  {'model': 'ET6144', 'address': '0x32', 'x': 32}]}]}";

static void show_another(struct rig *rig)
{
	rig_scribble(rig);
	rig_show(rig);
}

static void one_refused_byte_is_no_outage(void **state)
{
	struct rig *rig = rig_new(wall);

	rig_light(rig);
	sim_chip_nack_after(rig_chip(rig, LEFT), 20);
	show_another(rig);
	rig_assert_all_right(rig);
	assert_int_equal(rig_chip_status(rig, LEFT).errors, 1);
	assert_int_equal(rig->changes[LEFT], 1);
	rig_free(rig);
}

static void an_unplugged_chip_is_reported_once_and_returns(void **state)
{
	struct rig *rig = rig_new(wall);
	unsigned logged = rig_log_lines();

	rig_light(rig);
	sim_chip_set_plugged(rig_chip(rig, LEFT), false);
	show_another(rig);
	rig_assert_offline(rig, LEFT, "no answer from 0x2A on /dev/i2c-1");
	assert_true(rig_chip_is_right(rig, RIGHT));

	rig_await(rig, rig_chip_status(rig, LEFT).errors >= 3);
	show_another(rig);
	assert_int_equal(rig->changes[LEFT], 2);
	assert_int_equal(rig_log_lines(), logged + 1);

	sim_chip_set_plugged(rig_chip(rig, LEFT), true);
	rig_await_all_right(rig);
	rig_await(rig, rig->changes[LEFT] == 3);
	assert_int_equal(rig_log_lines(), logged + 2);
	rig_free(rig);
}

static void an_offline_chip_reads_as_black(void **state)
{
	struct rig *rig = rig_new(wall);
	uint8_t *leds = memory_new(rig->canvas_size, 1);

	rig->ops.measure = NULL;
	rig_light(rig);
	sim_chip_set_plugged(rig_chip(rig, LEFT), false);
	memset(rig->canvas, 99, rig->canvas_size);
	rig_show(rig);
	output_read_leds(rig->output, leds);
	assert_int_equal(leds[3 * 15], 0);
	assert_int_equal(leds[3 * 16], 99);
	free(leds);
	rig_free(rig);
}

static void a_stalled_chip_holds_up_nothing(void **state)
{
	struct rig *rig = rig_new(wall);

	rig_light(rig);
	sim_chip_set_stalled(rig_chip(rig, LEFT), true);
	show_another(rig);
	rig_assert_offline(rig, LEFT, "/dev/i2c-1 is stuck");
	show_another(rig);
	assert_true(rig_chip_is_right(rig, RIGHT));

	/* Raising SDB for a retry could flash its picture. The other chip's retries tell the time.
	 */
	sim_chip_set_plugged(rig_chip(rig, RIGHT), false);
	rig->settings.on = false;
	rig_show(rig);
	rig_await(rig, rig_chip_status(rig, RIGHT).errors >= 3);
	assert_false(rig->lines[0].high);
	assert_int_equal(rig->lines[0].rises, 1);
	rig_assert_offline(rig, LEFT, "is stuck");

	sim_chip_set_stalled(rig_chip(rig, LEFT), false);
	rig->settings.on = true;
	rig_show(rig);
	rig_await(rig, rig_chip_is_right(rig, LEFT));
	rig_free(rig);
}

static void a_bus_stuck_in_a_retry_does_not_hold_shown_back(void **state)
{
	struct rig *rig = rig_new(wall);

	sim_chip_set_plugged(rig_chip(rig, ALONE), false);
	rig_light(rig);
	rig->buses[1].gated_address = 0x32;
	rig_await(rig, rig->buses[1].at_gate);
	show_another(rig);
	show_another(rig);

	sim_chip_set_plugged(rig_chip(rig, ALONE), true);
	rig->buses[1].gated_address = 0;
	rig_await(rig, rig_chip_is_right(rig, ALONE));
	rig_free(rig);
}

static void frames_go_between_retries(void **state)
{
	struct rig *rig = rig_new("{'buses': [{'device': '/dev/i2c-1', 'hz': 400000, 'chips': ["
				  " {'model': 'ET61128', 'address': '0x28'},"
				  " {'model': 'ET61128', 'address': '0x29', 'x': 16},"
				  " {'model': 'ET61128', 'address': '0x2A', 'x': 32}]}]}");

	sim_chip_set_plugged(rig_chip(rig, 0), false);
	sim_chip_set_plugged(rig_chip(rig, 1), false);
	rig_light(rig);
	rig->buses[0].gated_address = 0x28;
	rig_await(rig, rig->buses[0].at_gate);
	rig_scribble(rig);
	rig_send(rig);
	/* The second retry never ends, so the frame has to come before it. */
	rig->buses[0].gated_address = 0x29;
	rig_await(rig, rig->shown == rig->serial);
	assert_true(rig_chip_is_right(rig, 2));
	rig->buses[0].gated_address = 0;
	rig_free(rig);
}

static void what_will_not_open_is_retried(void **state)
{
	struct rig *rig = rig_new(wall);

	rig->lines[0].missing = true;
	rig->lines[1].missing = true;
	rig->buses[1].missing = true;
	rig_light(rig);
	rig_assert_offline(rig, LEFT, "no line GPIO0");
	rig_assert_offline(rig, RIGHT, "no line GPIO1");
	rig_assert_offline(rig, ALONE, "no bus /dev/i2c-3");
	assert_false(rig_bus_status(rig, 1).open);
	show_another(rig);

	rig->lines[1].missing = false;
	rig->buses[1].missing = false;
	/* Until its line is driven, the right chip sits at the left one's address. */
	rig_await(rig, rig_chip_status(rig, RIGHT).online);
	rig->lines[0].missing = false;
	rig_await_all_right(rig);
	assert_true(rig_bus_status(rig, 1).open);
	rig_free(rig);
}

static void an_address_that_the_kernel_owns_gets_no_byte(void **state)
{
	struct rig *rig = rig_new(wall);

	rig->buses[0].owned_address = 0x2B;
	rig_light(rig);
	rig_assert_offline(rig, RIGHT, "a driver owns 0x2B");
	assert_true(rig_chip_is_right(rig, LEFT));
	rig_stop(rig);
	assert_int_equal(sim_chip_counters(rig_chip(rig, RIGHT)).transfers, 0);
	rig_free(rig);
}

static void another_device_is_named_by_its_id(void **state)
{
	struct rig *rig = rig_new(wall);
	struct chip_model impostor = *chip_model_find("ET61128");
	struct chip_wiring *wiring = &rig->config->chips[ALONE].wiring;

	/* The simulator has made an ET6144, whose ID is in the same register. */
	impostor.addresses = wiring->model->addresses;
	impostor.address_count = wiring->model->address_count;
	*wiring = rig->config->chips[LEFT].wiring;
	wiring->model = &impostor;
	wiring->address = 0x32;
	rig_light(rig);
	rig_assert_offline(rig, ALONE, "0x32 on /dev/i2c-3 is no ET61128: its ID reads 0x6");
	rig_free(rig);
}

static void a_bus_that_vanished_is_reopened(void **state)
{
	struct rig *rig = rig_new(wall);

	rig_light(rig);
	rig->buses[0].missing = true;
	/* Only the right chip is written to, yet the left one is gone as well. */
	memset(&rig->canvas[3 * 16], rig->canvas[3 * 16] ^ 0x80, 3);
	rig_show(rig);
	rig_assert_offline(rig, RIGHT, "no bus /dev/i2c-1");
	rig_await(rig, !rig_chip_status(rig, LEFT).online);
	assert_false(rig_bus_status(rig, 0).open);

	sim_chip_brown_out(rig_chip(rig, LEFT));
	rig->buses[0].missing = false;
	rig_await_all_right(rig);
	assert_int_equal(rig->buses[0].opens, 2);
	rig_free(rig);
}

static void having_no_bus_at_all_is_a_problem(void **state)
{
	struct rig *rig = rig_new(wall);

	rig->buses[0].missing = true;
	rig->buses[1].missing = true;
	assert_true(rig_start(rig));
	assert_false(output_has_a_bus(rig->output, &rig->problem));
	assert_string_equal(rig->problem.detail, "no bus /dev/i2c-1");
	rig_free(rig);
}

static void a_stuck_chip_costs_a_shutdown_one_attempt(void **state)
{
	struct rig *rig = rig_new(wall);

	rig_light(rig);
	sim_chip_set_stalled(rig_chip(rig, LEFT), true);
	rig_stop(rig);
	assert_int_equal(rig->buses[0].timeouts, 1);
	assert_false(rig->lines[0].high);
	for (size_t chip = 0; chip < rig->config->chip_count; chip++)
		assert_true(rig_measure_ma(rig, chip) == 0);
	rig_free(rig);
}

static bool hung_bus_is(struct rig *rig, const char *device)
{
	return output_hung_bus(rig->output, RIG_SOON_NS) == device;
}

static void only_a_thread_that_is_held_in_a_transfer_hangs(void **state)
{
	struct rig *rig = rig_new(wall);
	struct rig_bus *bus = &rig->buses[1];

	rig_light(rig);
	bus->gated_address = rig->config->chips[rig->config->buses[1].first_chip].wiring.address;
	rig_scribble(rig);
	rig_send(rig);
	rig_await(rig, bus->at_gate);
	assert_null(output_hung_bus(rig->output, RIG_NEVER_NS));
	rig_await(rig, hung_bus_is(rig, rig->config->buses[1].device));

	bus->gated_address = 0;
	rig_await(rig, rig->shown == rig->serial && hung_bus_is(rig, NULL));
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(one_refused_byte_is_no_outage),
		cmocka_unit_test(an_unplugged_chip_is_reported_once_and_returns),
		cmocka_unit_test(an_offline_chip_reads_as_black),
		cmocka_unit_test(a_stalled_chip_holds_up_nothing),
		cmocka_unit_test(a_bus_stuck_in_a_retry_does_not_hold_shown_back),
		cmocka_unit_test(frames_go_between_retries),
		cmocka_unit_test(what_will_not_open_is_retried),
		cmocka_unit_test(an_address_that_the_kernel_owns_gets_no_byte),
		cmocka_unit_test(another_device_is_named_by_its_id),
		cmocka_unit_test(a_bus_that_vanished_is_reopened),
		cmocka_unit_test(having_no_bus_at_all_is_a_problem),
		cmocka_unit_test(only_a_thread_that_is_held_in_a_transfer_hangs),
		cmocka_unit_test(a_stuck_chip_costs_a_shutdown_one_attempt),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
