#include <math.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/output/levels.h"
#include "daemon/output/triage.h"
#include "tests/unit/output/rig.h"

enum {
	MOST_CHIPS = 2,
	ROUNDS = 100,
	ET61128_LEDS = 128,
	ET61128_CLOCKS = 1172,
};

/* A bus of two chips of one model, or of one if the model has only one address. */
struct ward {
	struct config *config;
	size_t count;
	unsigned led_count; /* of each chip */
	struct triage *triage;
	struct chip_frame held[MOST_CHIPS], wanted[MOST_CHIPS];
	uint8_t white;
	uint64_t seed;
	double whole_clocks;
};

static void ward_open(struct ward *ward, const struct chip_model *model)
{
	size_t count = MIN(model->address_count, MOST_CHIPS);
	char *second = memory_format(", {'model': '%s', 'address': %u, 'y': 40}", model->name,
				     model->addresses[count - 1].address);
	char *text = memory_format(
		"{'buses': [{'device': 'bus', 'chips': [{'model': '%s', 'address': %u}%s]}]}",
		model->name, model->addresses[0].address, count > 1 ? second : "");

	*ward = (struct ward){ rig_parse(text), count, chip_model_led_count(model),
			       .white = model->level_max, .seed = 1 };
	ward->triage = triage_new(ward->config, 0);
	for (size_t chip = 0; chip < count; chip++) {
		chip_settings_init(&ward->held[chip].settings, model);
		ward->wanted[chip] = ward->held[chip];
	}
	free(text);
	free(second);
}

static void ward_close(struct ward *ward)
{
	triage_free(ward->triage);
	config_free(ward->config);
}

static void open_even(struct ward *ward, uint8_t held, uint8_t wanted)
{
	ward_open(ward, chip_model_find("ET61128"));
	for (size_t chip = 0; chip < ward->count; chip++) {
		memset(ward->held[chip].levels, held, ET61128_LEDS);
		memset(ward->wanted[chip].levels, wanted, ET61128_LEDS);
	}
}

/* The chips then hold what was chosen. */
static struct triage_choice choose(struct ward *ward, struct triage_terms terms)
{
	ward->whole_clocks = 0;
	for (size_t chip = 0; chip < ward->count; chip++)
		ward->whole_clocks +=
			triage_examine(ward->triage, chip,
				       (struct triage_change){ &ward->held[chip],
							       &ward->wanted[chip], ward->white },
				       (struct bus_traits){ .chains = true });

	struct triage_choice choice = triage_choose(ward->triage, terms);

	for (size_t chip = 0; chip < ward->count; chip++) {
		const struct chip_frame *frame = triage_frame(ward->triage, chip);

		for (unsigned led = 0; led < ward->led_count; led++)
			assert_true(frame->levels[led] == ward->held[chip].levels[led] ||
				    frame->levels[led] == ward->wanted[chip].levels[led]);
		ward->held[chip] = *frame;
	}
	return choice;
}

/* Mostly small changes, and now and then a leap. */
static void stir(struct ward *ward)
{
	for (size_t chip = 0; chip < ward->count; chip++) {
		for (unsigned led = 0; led < ward->led_count; led++) {
			uint8_t *level = &ward->wanted[chip].levels[led];
			int next = random_below(&ward->seed, 20)
					   ? *level + (int)random_below(&ward->seed, 7) - 3
					   : (int)random_below(&ward->seed, ward->white + 1U);

			if (ward->config->chips[chip].wiring.fitted[led])
				*level = (uint8_t)MIN(MAX(next, 0), ward->white);
		}
	}
}

static double grey_of(const struct ward *ward, uint8_t level)
{
	return 255 * pow((double)level / ward->white, 1 / 2.2);
}

/* What is put off, found without the triage. */
static struct triage_choice compare(const struct ward *ward)
{
	struct triage_choice left = { 0 };

	for (size_t chip = 0; chip < ward->count; chip++) {
		for (unsigned led = 0; led < ward->led_count; led++) {
			double steps = fabs(grey_of(ward, ward->held[chip].levels[led]) -
					    grey_of(ward, ward->wanted[chip].levels[led]));

			left.leds += steps > 0;
			left.steps = fmax(left.steps, steps);
		}
	}
	return left;
}

static double power_ma(const struct ward *ward, const struct chip_frame *frames)
{
	double ma = 0;

	for (size_t chip = 0; chip < ward->count; chip++)
		ma += levels_power_ma(&ward->config->chips[chip].wiring, &frames[chip]);
	return ma;
}

static void the_error_is_bounded_for_every_model_and_brightness(void **state)
{
	const struct chip_model *model;

	for (size_t i = 0; (model = chip_model_at(i)); i++) {
		unsigned put_off = 0;
		struct ward ward;

		ward_open(&ward, model);
		for (int round = 0; round < ROUNDS; round++) {
			struct triage_terms terms = { (int)random_below(&ward.seed, 2000) - 200,
						      .saves_power = round % 2 };

			if (round % 10 == 9)
				ward.white = 1 + random_below(&ward.seed, model->level_max);
			stir(&ward);

			struct triage_choice choice = choose(&ward, terms), left = compare(&ward);

			assert_true(left.steps <= 8.001);
			assert_float_equal(choice.steps, left.steps, 0.001);
			assert_int_equal(choice.leds, left.leds);
			if (terms.saves_power)
				assert_true(power_ma(&ward, ward.held) <=
					    power_ma(&ward, ward.wanted) + 1e-6);
			put_off += left.leds;
		}
		assert_int_equal(put_off == 0, chip_model_is_one_bit(model));
		ward_close(&ward);
	}
}

static void the_most_visible_changes_come_first(void **state)
{
	struct ward ward;

	open_even(&ward, 200, 201);
	ward.wanted[1].levels[7] = 0;
	/* The same few levels are far easier to see in the dark. */
	ward.held[0].levels[90] = 20;
	ward.wanted[0].levels[90] = 23;
	ward.wanted[0].levels[40] = 203;

	struct triage_choice choice = choose(&ward, (struct triage_terms){ 58 });

	assert_int_equal(choice.leds, 2 * ET61128_LEDS - 2);
	assert_int_equal(ward.held[1].levels[7], 0);
	assert_int_equal(ward.held[0].levels[90], 23);
	assert_int_equal(triage_chip_in_turn(ward.triage, 0), 1);
	assert_int_equal(triage_chip_in_turn(ward.triage, 1), 0);
	ward_close(&ward);
}

static void an_even_fade_uses_the_time_that_there_is(void **state)
{
	for (int clocks = 100; clocks < 2 * ET61128_CLOCKS; clocks += 250) {
		struct ward ward;

		open_even(&ward, 100, 102);

		struct triage_choice choice = choose(&ward, (struct triage_terms){ clocks });

		assert_true(ward.whole_clocks == 2 * ET61128_CLOCKS);
		assert_in_range(choice.clocks, clocks, clocks + 30);
		assert_in_range(choice.clocks + choice.rest_clocks, ward.whole_clocks,
				ward.whole_clocks + 20);
		ward_close(&ward);
	}
}

static void no_led_starves_even_with_no_time_to_spare(void **state)
{
	struct ward ward;

	open_even(&ward, 250, 250);
	for (int round = 1; round <= 5; round++) {
		for (size_t chip = 0; chip < ward.count; chip++)
			memset(ward.wanted[chip].levels, 250 + round, ET61128_LEDS);
		assert_int_equal(choose(&ward, (struct triage_terms){ 0 }).leds, 2 * ET61128_LEDS);
		/* These add up to a little over 1, so each round starts somewhere else. */
		for (int i = 0; i < 14; i++)
			assert_true(choose(&ward, (struct triage_terms){ .sweep = 0.07 }).leds > 0);
		assert_int_equal(choose(&ward, (struct triage_terms){ .sweep = 0.07 }).leds, 0);
	}
	ward_close(&ward);
}

static void a_chip_with_another_current_is_written_whole(void **state)
{
	struct ward ward;

	open_even(&ward, 200, 201);
	ward.wanted[1].current_code++;
	assert_int_equal(choose(&ward, (struct triage_terms){ 0 }).leds, ET61128_LEDS);
	assert_memory_equal(&ward.held[1], &ward.wanted[1], sizeof(ward.held[1]));
	ward_close(&ward);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(the_error_is_bounded_for_every_model_and_brightness),
		cmocka_unit_test(the_most_visible_changes_come_first),
		cmocka_unit_test(an_even_fade_uses_the_time_that_there_is),
		cmocka_unit_test(no_led_starves_even_with_no_time_to_spare),
		cmocka_unit_test(a_chip_with_another_current_is_written_whole),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
