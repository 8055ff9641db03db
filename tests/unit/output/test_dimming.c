#include <math.h>

#include "daemon/base/memory.h"
#include "tests/unit/output/rig.h"

static struct rig *fast_wall(void)
{
	struct rig *rig = rig_new(rig_five_models);

	rig->config->buses[0].hz = 400000;
	return rig;
}

static double total_ma(struct rig *rig)
{
	double ma = 0;

	for (size_t chip = 0; chip < rig->config->chip_count; chip++)
		ma += rig_measure_ma(rig, chip);
	return ma;
}

static void the_draw_is_within_a_tenth_below_the_limit(void **state)
{
	struct rig *rig = fast_wall();

	rig_light(rig);
	for (int round = 0; round < 25; round++) {
		double limit_ma = 30 + random_below(&rig->seed, 350);

		rig->settings.power_limit_ma = limit_ma;
		rig->settings.gamma = 1 + random_below(&rig->seed, 13) / 10.0;
		if (round % 4 == 0)
			memset(rig->canvas, 255, rig->canvas_size);
		else
			rig_scribble(rig);
		rig_show(rig);
		assert_true(total_ma(rig) <= limit_ma);
		assert_true(total_ma(rig) >= 0.9 * limit_ma);
		assert_true(output_power_share(rig->output) < 1);
	}
	rig->settings.power_limit_ma = 5000;
	rig_show(rig);
	rig_assert_all_right(rig);
	assert_true(output_power_share(rig->output) == 1);
	rig_free(rig);
}

/* Observers run under the simulator's one lock, so they can share a meter. */
struct light_meter {
	double ma[2], most_ma;
};

struct probe {
	struct light_meter *meter;
	size_t chip;
};

static void read_meter(void *context, const struct sim_light *light)
{
	struct probe *probe = context;
	struct light_meter *meter = probe->meter;

	meter->ma[probe->chip] = 0;
	for (unsigned line = 0; line < SIM_MAX_LINES; line++) {
		for (unsigned channel = 0; channel < SIM_MAX_CHANNELS; channel++)
			meter->ma[probe->chip] += light->ma[line][channel];
	}
	meter->most_ma = fmax(meter->most_ma, meter->ma[0] + meter->ma[1]);
}

static void pass_light_to_and_fro(const char *config)
{
	struct rig *rig = rig_new(config);
	struct light_meter meter = { 0 };
	struct probe probes[] = { { &meter, 0 }, { &meter, 1 } };

	rig->settings.power_limit_ma = 200;
	memset(rig->canvas, 0, rig->canvas_size);
	rig_light(rig);
	for (size_t chip = 0; chip < 2; chip++)
		sim_chip_observe(rig_chip(rig, chip), read_meter, &probes[chip]);
	for (size_t round = 0; round < 6; round++) {
		for (size_t i = 0; i < rig->canvas_size; i++)
			rig->canvas[i] = i / (3 * 16) % 2 == round % 2 ? 255 : 0;
		rig_show(rig);
	}
	rig_stop(rig);
	assert_true(meter.most_ma > 180 && meter.most_ma <= 200);
	rig_free(rig);
}

static void falling_chips_go_first_on_a_bus(void **state)
{
	pass_light_to_and_fro("{'buses': [{'device': '/dev/i2c-1', 'hz': 400000, 'chips': ["
			      " {'model': 'ET61128', 'address': '0x2A'},"
			      " {'model': 'ET61128', 'address': '0x2B', 'x': 16}]}]}");
}

static void falling_chips_go_first_across_buses(void **state)
{
	pass_light_to_and_fro("{'buses': [{'device': '/dev/i2c-1', 'hz': 400000, 'chips': ["
			      "  {'model': 'ET61128', 'address': '0x2A'}]},"
			      " {'device': '/dev/i2c-3', 'hz': 100000, 'chips': ["
			      "  {'model': 'ET61128', 'address': '0x2A', 'x': 16}]}]}");
}

static void an_et6038_keeps_its_greys_at_a_tenth(void **state)
{
	struct rig *rig = rig_new("{'buses': [{'device': '/dev/i2c-1', 'hz': 400000, 'chips': ["
				  " {'model': 'ET6038', 'address': '0x3A', 'channels': 32}]}]}");
	double ma[CHIP_MAX_LEDS], last_ma = -1;
	unsigned greys = 0;

	rig->settings.brightness = 10;
	rig_light(rig);
	for (int first = 0; first < 256; first += 32) {
		for (int i = 0; i < 3 * 32; i++)
			rig->canvas[i] = (uint8_t)(first + i / 3);
		rig_show(rig);
		rig->ops.measure(&rig->hardware, 0, ma);
		for (int led = 0; led < 32; led++) {
			greys += ma[led] > last_ma;
			last_ma = ma[led];
		}
	}
	print_message("%u greys\n", greys);
	assert_in_range(greys, 170, 256);
	rig_free(rig);
}

static void models_keep_their_relative_brightness(void **state)
{
	struct rig *rig = fast_wall();
	double full_ma[RIG_MODELS];

	memset(rig->canvas, 255, rig->canvas_size);
	rig_light(rig);
	for (size_t chip = 0; chip < RIG_MODELS; chip++)
		full_ma[chip] = rig_measure_ma(rig, chip);
	for (int percent = 94; percent > 0; percent -= 7) {
		rig->settings.brightness = percent;
		rig_show(rig);
		/* Within half a level of the coarsest model. */
		for (size_t chip = 0; chip < RIG_MODELS; chip++)
			assert_true(fabs(rig_measure_ma(rig, chip) / full_ma[chip] -
					 percent / 100.0) < 0.004);
	}
	rig_free(rig);
}

static void keep_brightest(void *context, const struct sim_light *light)
{
	struct sim_light *peak = context;

	for (unsigned line = 0; line < SIM_MAX_LINES; line++) {
		for (unsigned channel = 0; channel < SIM_MAX_CHANNELS; channel++)
			peak->ma[line][channel] =
				fmax(peak->ma[line][channel], light->ma[line][channel]);
	}
}

static void step_without_a_flash(struct rig *rig, int percent)
{
	struct sim_light ends[RIG_MODELS], peaks[RIG_MODELS], after;

	for (size_t chip = 0; chip < RIG_MODELS; chip++) {
		sim_chip_light(rig_chip(rig, chip), &ends[chip]);
		peaks[chip] = ends[chip];
		sim_chip_observe(rig_chip(rig, chip), keep_brightest, &peaks[chip]);
	}
	rig->settings.brightness = percent;
	rig_show(rig);
	for (size_t chip = 0; chip < RIG_MODELS; chip++) {
		sim_chip_observe(rig_chip(rig, chip), NULL, NULL);
		sim_chip_light(rig_chip(rig, chip), &after);
		keep_brightest(&ends[chip], &after);
		assert_memory_equal(&peaks[chip], &ends[chip], sizeof(after));
	}
}

static void no_led_flashes_in_a_sweep(void **state)
{
	struct rig *rig = fast_wall();

	rig_light(rig);
	for (int step = -96; step <= 100; step += 4)
		step_without_a_flash(rig, abs(step));
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_draw_is_within_a_tenth_below_the_limit),
		cmocka_unit_test(falling_chips_go_first_on_a_bus),
		cmocka_unit_test(falling_chips_go_first_across_buses),
		cmocka_unit_test(an_et6038_keeps_its_greys_at_a_tenth),
		cmocka_unit_test(models_keep_their_relative_brightness),
		cmocka_unit_test(no_led_flashes_in_a_sweep),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
