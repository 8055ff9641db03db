/* The drivers against the simulated chips, through seeded sequences of changes and faults. */
#include <errno.h>
#include <math.h>

#include "chips/sim/sim.h"
#include "tests/unit/chips/rig.h"

enum {
	RUNS = 12,
	STEPS = 90,
};

static const double tolerance_ma = 1e-6;

struct run {
	uint64_t seed;
	struct sim *sim;
	struct sim_chip *model;
	struct bus *bus;
	struct chip_wiring wiring;
	struct chip *chip;
	struct chip_frame frame;
	struct breathing breathing; /* holds only, so that the light stands still */
	bool worst_case, lit, may_dim_groups, dimmed_groups;
	/* What each LED has to stay between, byte by byte. */
	struct sim_light floor, ceiling;
	unsigned overshoots, dips;
};

static unsigned pick(struct run *run, unsigned bound)
{
	return random_below(&run->seed, bound);
}

/* Such a chip blinks to load its programs after an error, and loses them in a brown-out. */
static bool guards_programs(const struct run *run)
{
	for (unsigned led = 0; led < BREATHING_MAX_LEDS; led++)
		if (run->wiring.fitted[led] && run->breathing.leds[led].segment_count)
			return run->wiring.refresh != CHIP_REFRESH_ALL;
	return false;
}

static void observe(void *context, const struct sim_light *light)
{
	struct run *run = context;

	for (unsigned line = 0; line < run->wiring.model->lines; line++) {
		for (unsigned channel = 0; channel < run->wiring.model->channels; channel++) {
			double ma = light->ma[line][channel];

			run->overshoots += ma > run->ceiling.ma[line][channel] + tolerance_ma;
			run->dips += ma < run->floor.ma[line][channel] - tolerance_ma;
		}
	}
}

/* Half the usual resistor makes the top steps too high, but never the lowest. */
static unsigned random_rext(struct run *run, const struct chip_model *model)
{
	unsigned usual = model->default_rext ? model->default_rext : 2000;
	unsigned halves = pick(run, 4);

	if (halves == 0 && model->features & CHIP_HAS_INTERNAL_REXT)
		return CHIP_REXT_INTERNAL;
	return halves == 1 && model->current_steps > 1 ? usual / 2 : usual * (1 + halves % 2);
}

static struct chip_wiring random_wiring(struct run *run, const struct chip_model *model)
{
	bool whole = pick(run, 2);
	struct chip_wiring wiring =
		wiring_of(model->name, whole ? 0 : 1 + pick(run, model->channels),
			  whole ? 0 : 1 + pick(run, model->lines));

	wiring.address = model->addresses[pick(run, model->address_count)].address;
	if (model->features & CHIP_HAS_REXT)
		wiring.rext = random_rext(run, model);
	wiring.refresh = pick(run, 2) ? CHIP_REFRESH_ALL : CHIP_REFRESH_PICTURE;
	return wiring;
}

static void run_power_up(struct run *run, struct bus_traits traits)
{
	const struct chip_model *model = run->wiring.model;
	const struct sim_chip_spec spec = {
		.model = model->name,
		.bus = "bus",
		.address = run->wiring.address,
		.rext = run->wiring.rext,
		.worst_case = run->worst_case,
	};

	run->sim = sim_new(SIM_TIME_VIRTUAL, run->seed);
	assert_non_null(run->sim);
	run->model = sim_add_chip(run->sim, &spec);
	run->bus = sim_open_bus(run->sim, "bus", model->max_hz, traits);
	run->chip = chip_new(&run->wiring, run->bus);
	assert_true(run->model && run->bus && run->chip);
}

static void run_open(struct run *run, const struct chip_model *model, uint64_t seed)
{
	struct bus_traits traits = { .chains = seed % 2,
				     .message_overhead = seed % 3 * 20,
				     .longest_write = seed % 5 < 3    ? 0
						      : seed % 5 == 3 ? BUS_SHORTEST_LIMIT
								      : 61 };

	*run = (struct run){ .seed = seed,
			     .worst_case = seed % 4 < 2,
			     .may_dim_groups = seed >= RUNS / 2 };
	run->wiring = random_wiring(run, model);
	run_power_up(run, traits);
	chip_settings_init(&run->frame.settings, model);
	sim_chip_light(run->model, &run->ceiling); /* a Sense HAT starts lit */
	sim_chip_observe(run->model, observe, run);
}

static void run_close(struct run *run)
{
	chip_free(run->chip);
	run->bus->ops->close(run->bus);
	sim_free(run->sim);
}

/* The frame that looks like the run's frame and programs together. */
static struct chip_frame visible_frame(const struct run *run)
{
	struct chip_frame frame = run->frame;

	for (unsigned led = 0; led < BREATHING_MAX_LEDS; led++)
		if (run->wiring.fitted[led] && run->breathing.leds[led].segment_count)
			frame.levels[led] = run->breathing.leds[led].segments[0].from;
	return frame;
}

static struct sim_light light_of_a_new_chip(const struct run *run)
{
	struct run fresh = { .wiring = run->wiring };
	struct chip_frame frame = visible_frame(run);
	struct sim_light light;

	run_power_up(&fresh, run->bus->traits);
	assert_int_equal(chip_show(fresh.chip, &frame), 0);
	sim_chip_light(fresh.model, &light);
	run_close(&fresh);
	return light;
}

static struct sim_light light_by_formula(const struct run *run)
{
	const struct chip_model *model = run->wiring.model;
	double ma = fmin(chip_wiring_current_ma(&run->wiring, run->frame.current_code),
			 chip_wiring_full_ma(&run->wiring, INFINITY));
	struct chip_frame frame = visible_frame(run);
	struct sim_light light = { 0 };

	for (unsigned led = 0; led < chip_model_led_count(model); led++)
		light.ma[chip_model_led_line(model, led)][chip_model_led_channel(model, led)] =
			ma * chip_settings_led_gain(&run->frame.settings, model, led) *
			frame.levels[led] / model->level_divisor /
			chip_wiring_scan_lines(&run->wiring);
	return light;
}

/* No formula says which LEDs a group dims, but the way to a frame must not matter. */
static struct sim_light light_of_frame(const struct run *run)
{
	return run->dimmed_groups ? light_of_a_new_chip(run) : light_by_formula(run);
}

static void expect_exactly(struct run *run, struct sim_light expected)
{
	struct sim_light light;

	assert_string_equal(sim_chip_last_misuse(run->model), "");
	if (run->overshoots || run->dips)
		fail_msg("%s was too bright %u times on the way, and too dim %u times",
			 run->wiring.model->name, run->overshoots, run->dips);
	run->floor = run->ceiling = expected;
	sim_chip_light(run->model, &light);
	observe(run, &light);
	if (run->overshoots || run->dips)
		fail_msg("%s has %u LEDs too bright and %u too dim", run->wiring.model->name,
			 run->overshoots, run->dips);
}

/* A change of the picture may dip on its way, but never overshoot. */
static void allow_change_to(struct run *run, const struct sim_light *next)
{
	run->floor = (struct sim_light){ 0 };
	for (unsigned line = 0; line < SIM_MAX_LINES; line++)
		for (unsigned channel = 0; channel < SIM_MAX_CHANNELS; channel++)
			run->ceiling.ma[line][channel] =
				fmax(run->ceiling.ma[line][channel], next->ma[line][channel]);
}

static void change_setting(struct run *run)
{
	const struct chip_model *model = run->wiring.model;
	const struct chip_setting *setting = &model->settings[pick(run, model->setting_count)];
	uint8_t *code = &run->frame.settings.codes[chip_setting_offset(model, setting)];

	/* The light has to stand still. */
	if (strcmp(setting->name, "blink_hz") == 0)
		return;
	if (setting->effect == CHIP_SETTING_DIMS) {
		if (!run->may_dim_groups)
			return;
		run->dimmed_groups = true;
	}
	code += pick(run, setting->length);
	if (setting->choice_count)
		*code = setting->choices[pick(run, setting->choice_count)].code;
	else
		*code = pick(run, setting->kind == CHIP_SETTING_SWITCH ? 2 : setting->max + 1U);
}

static void change_frame(struct run *run)
{
	const struct chip_model *model = run->wiring.model;
	unsigned one_in = 1U << pick(run, 7);
	bool has_black = pick(run, 2);

	for (unsigned led = 0; led < chip_model_led_count(model); led++)
		if (run->wiring.fitted[led] && !pick(run, one_in))
			run->frame.levels[led] =
				has_black && pick(run, 2) ? 0 : pick(run, model->level_max + 1U);
	if (pick(run, 2))
		run->frame.current_code = pick(run, model->current_steps);
	for (unsigned left = model->setting_count ? pick(run, 5) : 0; left > 0; left--)
		change_setting(run);
}

static bool succeeded(int error)
{
	if (error)
		assert_int_equal(error, -ENXIO);
	return !error;
}

static void show(struct run *run)
{
	if (!run->lit && guards_programs(run))
		run->floor = (struct sim_light){ 0 };
	run->lit = succeeded((pick(run, 3) ? chip_show : chip_touch_up)(run->chip, &run->frame));
	if (run->lit)
		expect_exactly(run, light_of_frame(run));
}

static void show_another_frame(struct run *run)
{
	change_frame(run);

	struct sim_light next = light_of_frame(run);

	allow_change_to(run, &next);
	show(run);
}

static void darken(struct run *run)
{
	const struct sim_light dark = { 0 };

	allow_change_to(run, &dark);
	run->lit = false;
	if (succeeded(chip_darken(run->chip)))
		expect_exactly(run, dark);
}

static void brown_out(struct run *run)
{
	struct sim_light afterwards;

	sim_chip_brown_out(run->model);
	sim_chip_light(run->model, &afterwards);
	allow_change_to(run, &afterwards);
}

/* A healthy chip's light must not move at all; one that was reset must show no stray memory. */
static void refresh(struct run *run, bool browned_out)
{
	if (browned_out)
		brown_out(run);
	chip_forget(run->chip);
	run->lit = false;
	show(run);
}

/* A readable chip's reset is found even after more frames, which must leave it dark. */
static void check(struct run *run, bool browned_out)
{
	bool readable = run->wiring.model->features & CHIP_READABLE;
	bool was_reset;

	if (browned_out) {
		brown_out(run);
		change_frame(run);

		struct sim_light next = light_of_frame(run);

		allow_change_to(run, &next);
		succeeded(chip_show(run->chip, &run->frame));
	}
	if (succeeded(chip_check(run->chip, &was_reset)))
		assert_int_equal(was_reset, browned_out && readable);
	show(run);
}

static void list_registers(struct run *run)
{
	struct chip_registers registers;

	if (succeeded(chip_read_registers(run->chip, &registers)))
		assert_true(registers.count > 0);
	show(run);
}

static void restart(struct run *run)
{
	chip_restart(run->chip);
	show_another_frame(run);
}

static void test_leds(struct run *run)
{
	static const struct chip_led_faults none;
	struct chip_led_faults faults;
	struct sim_light lowest = { 0 };

	for (unsigned line = 0; line < run->wiring.lines; line++)
		for (unsigned channel = 0; channel < SIM_MAX_CHANNELS; channel++)
			lowest.ma[line][channel] = chip_wiring_current_ma(&run->wiring, 0);
	allow_change_to(run, &lowest);
	succeeded(chip_test_leds(run->chip, &faults));
	assert_memory_equal(&faults, &none, sizeof(faults));
	show(run);
}

static void breathe(struct run *run)
{
	unsigned leds = pick(run, 3) * BREATHING_MAX_LEDS / 2;

	memset(&run->breathing, 0, sizeof(run->breathing));
	while (leds--) {
		struct breathing_program *program =
			&run->breathing.leds[pick(run, BREATHING_MAX_LEDS)];
		struct breathing_ramp hold = { .ms = pick(run, 2000) };

		hold.from = hold.to = pick(run, BREATHING_MAX_LEVEL + 1);
		breathing_compile(program, &hold, 1);
	}
	chip_set_breathing(run->chip, &run->breathing);
	show_another_frame(run);
}

static void take_step(struct run *run)
{
	unsigned features = run->wiring.model->features;
	unsigned choice = pick(run, 16);

	if (!pick(run, 4))
		sim_chip_nack_after(run->model, pick(run, 1U << pick(run, 9)));
	if (choice == 0)
		darken(run);
	else if (choice <= 2 && run->lit)
		refresh(run, choice == 1);
	else if (choice <= 4 && run->lit)
		check(run, choice == 3 && !guards_programs(run));
	else if (choice == 5 && run->lit)
		list_registers(run);
	else if (choice == 6)
		restart(run);
	else if (choice == 7 && run->lit && features & CHIP_TESTS_LEDS)
		test_leds(run);
	else if (choice == 7 && features & CHIP_BREATHES)
		breathe(run);
	else
		show_another_frame(run);
}

static void chips_end_up_right_and_never_flash(void **state)
{
	const struct chip_model *model;

	for (size_t index = 0; (model = chip_model_at(index)); index++) {
		for (unsigned seed = 0; seed < RUNS; seed++) {
			struct run run;

			run_open(&run, model, seed);
			for (unsigned step = 0; step < STEPS; step++)
				take_step(&run);
			/* One refusal may still be to come. */
			show_another_frame(&run);
			if (!run.lit)
				show(&run);
			assert_true(run.lit);
			assert_int_equal(sim_chip_counters(run.model).misuses, 0);
			run_close(&run);
		}
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(chips_end_up_right_and_never_flash),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
