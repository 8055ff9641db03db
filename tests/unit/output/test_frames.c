#include <math.h>

#include "daemon/base/memory.h"
#include "tests/unit/output/rig.h"

static const char wall[] =
	"{'buses': ["
	" {'device': '/dev/i2c-1', 'hz': 400000, 'chips': ["
	"  {'model': 'ET61128', 'address': '0x2B', 'sdb': 'GPIO0', 'addr': 'GPIO1'},"
	"  {'model': 'ET6296Y', 'address': '0x63', 'x': 16}]},"
	" {'device': '/dev/i2c-3', 'hz': 400000, 'chips': ["
	"  {'model': 'ET61629', 'address': '0x3E', 'x': 25, 'addr': ['GPIO2', 'GPIO3']},"
	"  {'model': 'ET6038', 'address': '0x3A', 'x': 41, 'channels': 6, 'lines': 6,"
	"   'sdb': 'GPIO0'}]},"
	" {'device': '/dev/i2c-4', 'hz': 400000, 'chips': ["
	"  {'model': 'ET6144', 'address': '0x32', 'x': 47, 'color': 'grb', 'rotate': 90}]}]}";

static struct rig *lit_wall(void)
{
	struct rig *rig = rig_new(wall);

	assert_true(rig_start(rig));
	rig_show(rig);
	return rig;
}

static void nothing_is_sent_before_the_first_frame(void **state)
{
	struct rig *rig = rig_new(wall);
	unsigned logged = rig_log_lines();

	assert_true(rig_start(rig));
	for (size_t chip = 0; chip < rig->config->chip_count; chip++) {
		struct chip_status status = rig_chip_status(rig, chip);

		assert_false(status.online);
		assert_contains(status.problem.detail, "not been tried yet");
		assert_int_equal(sim_chip_counters(rig_chip(rig, chip)).transfers, 0);
	}
	rig_show(rig);
	for (size_t chip = 0; chip < rig->config->chip_count; chip++) {
		assert_true(rig_chip_status(rig, chip).online);
		assert_int_equal(rig->changes[chip], 1);
	}
	assert_int_equal(rig_log_lines(), logged);
	rig_free(rig);
}

static void change_something(struct rig *rig)
{
	uint64_t *seed = &rig->seed;

	switch (random_below(seed, 8)) {
	case 0:
		rig->settings.on = random_below(seed, 4) > 0;
		break;
	case 1:
		rig->settings.brightness = random_below(seed, 101);
		break;
	case 2:
		rig->settings.gamma = 1 + random_below(seed, 21) / 10.0;
		break;
	case 3:
		rig->tunings[random_below(seed, 5)].current_ma = 1 + random_below(seed, 30);
		break;
	case 4:
		rig_scribble(rig);
		break;
	default:
		rig->canvas[random_below(seed, (uint32_t)rig->canvas_size)] ^= 0xA5;
	}
}

static void after_any_sequence_the_chips_show_the_last_frame(void **state)
{
	struct rig *rig = lit_wall();

	for (unsigned round = 0; round < 150; round++) {
		for (unsigned burst = random_below(&rig->seed, 6); burst > 0; burst--) {
			change_something(rig);
			rig_send(rig);
			uv_sleep(random_below(&rig->seed, 2));
		}
		change_something(rig);
		rig_show(rig);
		rig_assert_all_right(rig);
	}
	rig_free(rig);
}

static void the_newest_frame_wins(void **state)
{
	struct rig *rig = lit_wall();

	rig->buses[0].gated_address = 0x2B;
	rig_scribble(rig);
	rig_send(rig);
	rig_await(rig, rig->buses[0].at_gate);
	for (unsigned i = 0; i < 10; i++) {
		rig_scribble(rig);
		rig_send(rig);
	}
	/* The other buses go ahead, but the frame does not count as shown. */
	rig_await(rig, rig_chip_is_right(rig, 3) && rig_chip_is_right(rig, 4));
	assert_int_equal(rig->shown, 1);

	rig->buses[0].gated_address = 0;
	rig_await(rig, rig->shown == 12);
	rig_assert_all_right(rig);
	assert_int_equal(rig_bus_status(rig, 0).frames, 3);
	assert_int_equal(rig_bus_status(rig, 0).skipped, 9);
	rig_free(rig);
}

static void an_unchanged_bus_is_left_asleep(void **state)
{
	struct rig *rig = lit_wall();
	struct bus_status before = rig_bus_status(rig, 0);

	rig_show(rig);
	memset(&rig->canvas[3 * 25], rig->canvas[3 * 25] ^ 0x80, 3);
	rig_show(rig);
	assert_int_equal(rig_bus_status(rig, 0).frames, 1);
	assert_int_equal(rig_bus_status(rig, 0).transfers, before.transfers);
	assert_int_equal(rig_chip_status(rig, 2).frames, 2);
	assert_int_equal(rig_chip_status(rig, 3).frames, 1);
	rig_free(rig);
}

static void a_repeated_frame_waits_for_its_original(void **state)
{
	struct rig *rig = rig_new(wall);

	rig->buses[2].gated_address = 0x32;
	assert_true(rig_start(rig));
	rig_send(rig);
	rig_await(rig, rig->buses[2].at_gate);
	rig_send(rig);
	rig_await(rig, rig->changes[1] && rig->changes[3]);
	assert_int_equal(rig->shown, 0);
	rig->buses[2].gated_address = 0;
	rig_await(rig, rig->shown == 2);
	rig_free(rig);
}

static void assert_leds_equal_canvas(struct rig *rig)
{
	uint8_t *leds = memory_new(rig->canvas_size, 1);

	output_read_leds(rig->output, leds);
	for (size_t i = 0; i < rig->config->chip_count; i++) {
		const struct chip_config *chip = &rig->config->chips[i];
		int slack = chip->wiring.model->level_max < 255;

		for (int y = chip->y; y < chip->y + chip->height; y++) {
			for (int byte = 3 * chip->x; byte < 3 * (chip->x + chip->width); byte++) {
				int at = 3 * y * rig->config->width + byte;

				assert_in_range(abs(leds[at] - rig->canvas[at]), 0, slack);
			}
		}
	}
	free(leds);
}

static void leds_read_back_as_the_canvas(void **state)
{
	struct rig *rig = lit_wall();

	assert_leds_equal_canvas(rig);
	rig->ops.measure = NULL;
	assert_leds_equal_canvas(rig);

	rig->settings.on = false;
	rig_show(rig);
	memset(rig->canvas, 0, rig->canvas_size);
	assert_leds_equal_canvas(rig);
	rig_free(rig);
}

static void counters_and_power_agree_with_the_simulator(void **state)
{
	struct rig *rig = lit_wall();
	struct sim_counters counters = sim_chip_counters(rig_chip(rig, 4));
	struct bus_status bus = rig_bus_status(rig, 2);

	assert_int_equal(bus.transfers, counters.transfers);
	assert_int_equal(bus.messages, counters.messages);
	assert_int_equal(bus.clocks, counters.clocks);
	assert_int_equal(rig_chip_status(rig, 4).clocks, counters.clocks);
	assert_true(bus.busy_ns > 0);

	rig->settings.brightness = 37;
	rig_show(rig);
	for (size_t chip = 0; chip < rig->config->chip_count; chip++)
		assert_true(fabs(rig_chip_status(rig, chip).power_ma / rig_measure_ma(rig, chip) -
				 1) < 1e-6);
	rig->settings.on = false;
	rig_show(rig);
	assert_true(rig_chip_status(rig, 0).power_ma == 0);
	rig_free(rig);
}

static void assert_dark(struct rig *rig)
{
	assert_false(rig->lines[0].high);
	for (size_t chip = 0; chip < rig->config->chip_count; chip++)
		assert_true(rig_measure_ma(rig, chip) == 0);
}

static void off_darkens_and_on_brings_the_picture_back(void **state)
{
	struct rig *rig = lit_wall();

	assert_int_equal(rig->lines[0].rises, 1);
	rig->settings.on = false;
	rig_show(rig);
	assert_dark(rig);

	uint64_t transfers = rig_bus_status(rig, 0).transfers;

	rig_scribble(rig);
	rig_show(rig);
	assert_int_equal(rig_bus_status(rig, 0).transfers, transfers);

	rig->settings.on = true;
	rig_show(rig);
	rig_assert_all_right(rig);
	assert_int_equal(rig->lines[0].rises, 2);
	rig_stop(rig);
	assert_dark(rig);
	rig_free(rig);
}

static void shared_sdb_falls_after_the_last_chip_is_dark(void **state)
{
	struct rig *rig = lit_wall();

	rig->buses[1].gated_address = 0x3A;
	rig->settings.on = false;
	rig_send(rig);
	rig_await(rig, rig->buses[1].at_gate && rig_bus_status(rig, 0).frames == 2);
	assert_true(rig->lines[0].high);
	rig->buses[1].gated_address = 0;
	rig_await(rig, rig->shown == rig->serial);
	assert_dark(rig);
	rig_free(rig);
}

static void starting_off_darkens_chips_that_were_left_lit(void **state)
{
	struct rig *rig = lit_wall();

	/* With its buses gone, the output can darken only the chips that have SDB. */
	for (size_t bus = 0; bus < rig->config->bus_count; bus++)
		rig->buses[bus].missing = true;
	rig_stop(rig);
	assert_false(rig->lines[0].high);
	assert_true(rig_measure_ma(rig, 4) > 0);

	for (size_t bus = 0; bus < rig->config->bus_count; bus++)
		rig->buses[bus].missing = false;
	rig->settings.on = false;
	assert_true(rig_start(rig));
	rig_show(rig);
	assert_dark(rig);
	for (size_t chip = 0; chip < rig->config->chip_count; chip++)
		assert_true(rig_chip_status(rig, chip).online);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(nothing_is_sent_before_the_first_frame),
		cmocka_unit_test(after_any_sequence_the_chips_show_the_last_frame),
		cmocka_unit_test(the_newest_frame_wins),
		cmocka_unit_test(an_unchanged_bus_is_left_asleep),
		cmocka_unit_test(a_repeated_frame_waits_for_its_original),
		cmocka_unit_test(leds_read_back_as_the_canvas),
		cmocka_unit_test(counters_and_power_agree_with_the_simulator),
		cmocka_unit_test(off_darkens_and_on_brings_the_picture_back),
		cmocka_unit_test(shared_sdb_falls_after_the_last_chip_is_dark),
		cmocka_unit_test(starting_off_darkens_chips_that_were_left_lit),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
