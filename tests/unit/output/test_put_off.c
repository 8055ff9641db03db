/* Floods of small changes on slow buses, judged by the simulated LEDs. */
#include <math.h>

#include "daemon/base/memory.h"
#include "daemon/output/levels.h"
#include "tests/unit/output/rig.h"

enum {
	ROUNDS = 2,
	FRAMES_TO_WATCH = 12,
};

/* A whole frame takes about 50 ms, which a flood outruns even on a busy machine. */
static struct rig *new_slow_chip(const struct chip_model *model)
{
	char *text = memory_format("{'buses': [{'device': 'bus', 'hz': %u, 'chips': [{'model': "
				   "'%s', 'address': %u}]}]}",
				   (chip_model_is_one_bit(model) ? 24 : 180) *
					   chip_model_led_count(model),
				   model->name, model->addresses[0].address);
	struct rig *rig = rig_new(text);

	free(text);
	return rig;
}

/* Noise on a light grey, and one pixel that may be anything. */
static void send_noise(struct rig *rig)
{
	if (chip_model_is_one_bit(rig->config->chips[0].wiring.model)) {
		rig_scribble(rig);
	} else {
		for (size_t i = 0; i < rig->canvas_size; i += 3)
			memset(&rig->canvas[i], 214 + (int)random_below(&rig->seed, 12), 3);
		memset(rig->canvas, (int)random_below(&rig->seed, 256), 3);
	}
	rig_send(rig);
}

#define flood_until(rig, condition) rig_await(rig, (send_noise(rig), (condition)))

static void flood_until_put_off(struct rig *rig)
{
	uint64_t before = rig_bus_status(rig, 0).partial_frames;

	flood_until(rig, rig_bus_status(rig, 0).partial_frames >= before + 3);
}

static void flood_for_frames(struct rig *rig)
{
	uint64_t before = rig_bus_status(rig, 0).frames;

	flood_until(rig, rig_bus_status(rig, 0).frames >= before + FRAMES_TO_WATCH);
}

static bool has_written_all(struct rig *rig)
{
	struct bus_status status = rig_bus_status(rig, 0);

	return status.frames + status.skipped == rig->serial;
}

/* The largest error of the one chip's LEDs, in sRGB steps. */
static double measure_steps(struct rig *rig)
{
	struct levels levels = { .chip = &rig->config->chips[0] };
	const struct chip_wiring *wiring = &levels.chip->wiring;
	struct chip_frame frame = { .settings = rig->tunings[0].settings };
	double white_ma[CHIP_MAX_LEDS], wanted_ma[CHIP_MAX_LEDS], ma[CHIP_MAX_LEDS], steps = 0;
	struct gamma_curve curve = { 0 };

	rig->ops.measure(&rig->hardware, 0, ma);
	gamma_curve_set(&curve, rig->settings.gamma);
	levels_tune(&levels, &curve, rig->settings.brightness, rig->tunings[0].current_ma);
	levels_fill(&levels, UINT8_MAX, &frame);
	levels_estimate(wiring, &frame, white_ma);
	levels_render(&levels, rig->canvas, rig->config->width, &frame);
	levels_estimate(wiring, &frame, wanted_ma);
	for (unsigned led = 0; led < chip_model_led_count(wiring->model); led++) {
		if (wiring->fitted[led])
			steps = fmax(steps,
				     255 * fabs(pow(ma[led] / white_ma[led], 1 / 2.2) -
						pow(wanted_ma[led] / white_ma[led], 1 / 2.2)));
	}
	return steps;
}

static void every_model_keeps_to_the_bound_and_ends_exact(void **state)
{
	const struct chip_model *model;

	for (size_t i = 0; (model = chip_model_at(i)); i++) {
		struct rig *rig = new_slow_chip(model);

		rig->seed = i;
		rig_light(rig);
		for (int round = 0; round < ROUNDS; round++) {
			if (chip_model_is_one_bit(model))
				flood_for_frames(rig);
			else
				flood_until_put_off(rig);
			rig_await(rig, has_written_all(rig));
			assert_true(measure_steps(rig) <= 8.001);
			rig_await(rig, rig->shown == rig->serial);
			assert_true(measure_steps(rig) < 0.001);
			rig_assert_all_right(rig);
			assert_int_equal(rig_bus_status(rig, 0).put_off.leds, 0);
		}
		assert_int_equal(rig_bus_status(rig, 0).partial_frames == 0,
				 chip_model_is_one_bit(model));
		rig_free(rig);
	}
}

static struct rig *light_slow_chip(void)
{
	struct rig *rig = new_slow_chip(chip_model_find("ET61128"));

	rig_light(rig);
	return rig;
}

static void nothing_is_put_off_with_exact_or_for_a_sender_who_waits(void **state)
{
	struct rig *rig = light_slow_chip();

	for (int i = 0; i < FRAMES_TO_WATCH; i++) {
		send_noise(rig);
		rig_await(rig, rig->exact == rig->serial);
	}
	rig->settings.exact = true;
	flood_for_frames(rig);
	assert_int_equal(rig_bus_status(rig, 0).partial_frames, 0);

	rig->settings.exact = false;
	flood_until_put_off(rig);
	rig_free(rig);
}

static void a_frame_that_is_insisted_on_gets_through_a_flood(void **state)
{
	struct rig *rig = light_slow_chip();

	for (int round = 0; round < ROUNDS; round++) {
		flood_until_put_off(rig);

		uint64_t serial = rig->serial + round; /* the last, or one still to come */

		output_insist(rig->output, serial);
		flood_until(rig, rig->exact >= serial);
	}
	rig_free(rig);
}

static void a_task_finds_the_frame_before_it_whole(void **state)
{
	struct rig *rig = light_slow_chip();
	struct rig_task task;

	flood_until_put_off(rig);
	assert_true(rig_run(rig, &task, CHIP_TASK_READ_REGISTERS, 0));
	rig_assert_all_right(rig);
	rig_free(rig);
}

static void a_picture_that_calms_down_becomes_exact_while_frames_go_on(void **state)
{
	struct rig *rig = light_slow_chip();

	flood_until_put_off(rig);

	uint64_t last_noisy = rig->serial;

	rig_await(rig, (rig->canvas[1] ^= 0x80, rig_send(rig), rig->exact > last_noisy));
	rig_free(rig);
}

static void check_power(struct rig_bus *bus)
{
	struct rig *rig = CONTAINER_OF(bus, struct rig, buses[0]);
	double ma = 0;

	for (size_t chip = 0; chip < rig->config->chip_count; chip++)
		ma += rig_measure_ma(rig, chip);
	bus->overloads += ma > rig->settings.power_limit_ma + 1e-6;
}

/* One chip gets brighter in visible leaps, and the other makes room by steps too small to see. */
static void send_seesaw(struct rig *rig, unsigned leap)
{
	unsigned width = (unsigned)rig->config->width;

	for (unsigned i = 0; i < rig->canvas_size / 3; i++) {
		unsigned x = i % width, led = i / width * 16 + x % 16;
		int right = 250 - 2 * (int)leap - (int)((led + rig->serial) % 2) * 2;

		memset(&rig->canvas[3 * (size_t)i], x >= 16 ? right : led < leap ? 255 : 0, 3);
	}
	rig_send(rig);
}

static void the_power_limit_holds_while_changes_are_put_off(void **state)
{
	struct rig *rig = rig_new("{'buses': [{'device': 'bus', 'hz': 50000, 'chips': ["
				  " {'model': 'ET61128', 'address': '0x28'},"
				  " {'model': 'ET61128', 'address': '0x29', 'x': 16}]}]}");

	assert_true(rig_start(rig));
	send_seesaw(rig, 0);
	rig_await(rig, rig->exact == rig->serial);
	/* Every frame draws this much at most, so none is dimmed. */
	rig->settings.power_limit_ma = rig_measure_ma(rig, 1) + 1e-7;
	rig->buses[0].transferred = check_power;
	for (unsigned leap = 0; leap < 20; leap++) {
		uint64_t before = rig_bus_status(rig, 0).partial_frames;

		rig_await(rig, (send_seesaw(rig, leap),
				rig_bus_status(rig, 0).partial_frames > before + 1));
		assert_true(output_power_share(rig->output) == 1);
	}
	assert_int_equal(rig->buses[0].overloads, 0);
	rig_free(rig);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_model_keeps_to_the_bound_and_ends_exact),
		cmocka_unit_test(nothing_is_put_off_with_exact_or_for_a_sender_who_waits),
		cmocka_unit_test(a_frame_that_is_insisted_on_gets_through_a_flood),
		cmocka_unit_test(a_task_finds_the_frame_before_it_whole),
		cmocka_unit_test(a_picture_that_calms_down_becomes_exact_while_frames_go_on),
		cmocka_unit_test(the_power_limit_holds_while_changes_are_put_off),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
