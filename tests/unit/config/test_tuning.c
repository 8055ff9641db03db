#include "tests/unit/config/support.h"

static bool apply(struct chip_config *chip, const json_t *object, const json_t *query,
		  struct problem *problem)
{
	struct fields fields;

	fields_begin(&fields, object, "", problem);
	fields.query = query;
	chip_tuning_read(&chip->tuning, chip, &fields);
	return fields_end(&fields);
}

static void changes_only_what_is_named(void **state)
{
	struct config *config =
		parse_valid(ON_BUS(ET61128("'settings': {'current_ma': 12.5, 'line_blanking': "
					   "'Strong', 'channel_trim_percent': 50}")));
	struct chip_config *chip = &config->chips[0];
	json_t *query = json_pack("{ss ss}", "oscillator_mhz", "8", "spread_spectrum", "true");
	struct problem problem;

	assert_true(apply(chip, NULL, query, &problem));

	json_t *result = chip_tuning_to_json(&chip->tuning, chip->wiring.model);
	assert_json(json_object_get(result, "current_ma"), "12.5");
	assert_json(json_object_get(result, "oscillator_mhz"), "8");
	assert_json(json_object_get(result, "spread_spectrum"), "true");
	assert_json(json_object_get(result, "line_blanking"), "'strong'");
	assert_json(json_object_get(result, "over_temperature_protection"), "true");
	assert_json(json_object_get(result, "channel_trim_percent"),
		    "[50,50,50,50,50,50,50,50,50,50,50,50,50,50,50,50]");
	json_decref(result);
	json_decref(query);
	config_free(config);
}

static void randomize(const struct chip_setting *setting, uint8_t *codes, uint64_t *seed)
{
	for (size_t i = 0; i == 0 || i < setting->length; i++) {
		if (setting->choice_count)
			codes[i] = setting->choices[random_below(seed, setting->choice_count)].code;
		else
			codes[i] = (uint8_t)random_below(
				seed, setting->kind == CHIP_SETTING_RANGE ? setting->max + 1U : 2);
	}
}

static void reads_back_whatever_it_writes(void **state)
{
	const struct chip_model *model;
	uint64_t seed = 2;

	for (size_t round = 0; (model = chip_model_at(round / 40)); round++) {
		struct chip_config chip = { .wiring.model = model, .max_current_ma = 20 };
		struct chip_tuning tuning = { .current_ma = 15 };
		struct problem problem;

		for (size_t i = 0; i < model->setting_count; i++)
			randomize(&model->settings[i],
				  tuning.settings.codes +
					  chip_setting_offset(model, &model->settings[i]),
				  &seed);

		json_t *object = chip_tuning_to_json(&tuning, model);
		assert_true(apply(&chip, object, NULL, &problem));
		assert_memory_equal(&chip.tuning.settings, &tuning.settings,
				    sizeof(tuning.settings));
		json_decref(object);
	}
}

static void gives_the_choices_with_their_unit(void **state)
{
	static const struct example examples[] = {
		{ ON_BUS(ET6144("'settings': {'oscillator_mhz': 3}")), "1, 2, 4 or 8 MHz, not 3" },
		{ ON_BUS(ET6144("'settings': {'oscillator': 1}")),
		  "did you mean 'oscillator_mhz'" },
		{ ON_BUS(ET6144("'settings': {'line_blanking': 1}")), "'off', 'weak' or 'strong'" },
		{ ON_BUS(ET6144("'settings': {'current_ma': 0}")), "from 0.1 to 20" },
		{ ON_BUS(ET6038("'settings': {'spread_spectrum': 2}")), "true or false" },
		{ ON_BUS(ET6038("'settings': {'channel_trim_percent': [25]}")),
		  "or 100 %, or a list of 36 such values, not a list of 1" },
		{ ON_BUS(ET6296Y(
			  "'settings': {'group_pwm': [0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,0,128]}")),
		  "group_pwm[17]: must be a whole number from 0 to 127, not 128" },
	};

	assert_all_refused(examples, ARRAY_LENGTH(examples));
}

static void another_models_setting_is_a_conflict(void **state)
{
	struct config *config = parse_valid(ON_BUS(ET6144("")));
	json_t *foreign = json_pack("{sb}", "spread_spectrum", true);
	json_t *unknown = json_pack("{sb}", "sparkle", true);
	struct problem problem;

	assert_false(apply(&config->chips[0], foreign, NULL, &problem));
	assert_int_equal(problem.kind, PROBLEM_CONFLICT);
	assert_contains(problem.detail, "spread_spectrum: ET6144 has no such setting");
	assert_false(apply(&config->chips[0], unknown, NULL, &problem));
	assert_int_equal(problem.kind, PROBLEM_INVALID);
	json_decref(foreign);
	json_decref(unknown);
	config_free(config);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(changes_only_what_is_named),
		cmocka_unit_test(reads_back_whatever_it_writes),
		cmocka_unit_test(gives_the_choices_with_their_unit),
		cmocka_unit_test(another_models_setting_is_a_conflict),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
