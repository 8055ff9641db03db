/* A wrong configuration must send the LEDs something other than the right one does. */
#include "daemon/base/memory.h"
#include "daemon/config/source.h"
#include "tests/unit/content/effects/show.h"

/* Two chips of one model, each with keys of its own. */
static struct config *pair(const char *model, const char *first, const char *second)
{
	char *quoted =
		memory_format("{'canvas': {'width': 72, 'height': 72}, 'buses': ["
			      "{'device': '/dev/i2c-1', 'hz': 400000, 'chips': [{%s, %s}]},"
			      "{'device': '/dev/i2c-3', 'hz': 400000, 'chips': [{%s, %s}]}]}",
			      model, first, model, second);
	json_t *json = quoted_json(quoted);
	char *text = json_to_text(json);
	struct problem problem;
	struct config *config = config_parse(text, strlen(text), "pair", &problem);

	if (!config)
		fail_msg("%s", problem.detail);
	free(quoted);
	free(text);
	json_decref(json);
	return config;
}

static struct show start(int width, int height, const struct config *config)
{
	struct show show = show_new(width, height, config);

	assert_true(show_put(&show, "{'effect': 'wiring'}"));
	return show;
}

static int led_level(const struct show *show, size_t led)
{
	struct led_place place = show->context.config->chips[0].leds[led];
	struct color color = *bitmap_at(&show->bitmap, place.x, place.y);
	const int levels[] = { color.r, color.g, color.b, color_luma(color.r, color.g, color.b) };

	return levels[place.color];
}

/* Whether an LED of the first chip plainly differs by @until_ms. Frees both. */
static bool can_tell(struct config *right, struct config *wrong, uint64_t until_ms)
{
	struct show one = start(72, 72, right), other = start(72, 72, wrong);
	bool differs = false;

	for (uint64_t ms = 0; ms <= until_ms && !differs; ms += 40) {
		show_draw(&one, ms);
		show_draw(&other, ms);
		for (size_t led = 0; led < CHIP_MAX_LEDS; led++)
			differs |= right->chips[0].wiring.fitted[led] &&
				   abs(led_level(&one, led) - led_level(&other, led)) >= 60;
	}
	show_free(&one);
	show_free(&other);
	config_free(right);
	config_free(wrong);
	return differs;
}

#define ET61128 "'model': 'ET61128', 'address': 42"
#define ELSEWHERE "'x': 36, 'y': 36"

static const char *const models[] = {
	ET61128,
	ET61128 ", 'channels': 8",
	ET61128 ", 'channels': 2, 'lines': 2",
	ET61128 ", 'channels': 6, 'lines': 2, 'color': 'rgb'",
	"'model': 'ET6296Y', 'address': 99",
	"'model': 'ET6296Y', 'address': 99, 'color': 'rgb', 'color_along': 'lines'",
	"'model': 'ET6144', 'address': 50",
	"'model': 'ET61629', 'address': 60, 'color': 'rgb', 'color_along': 'lines'",
	"'model': 'ET6038', 'address': 58, 'channels': 18, 'color': 'rgb'",
};

static void each_wrong_orientation_shows_in_the_first_frame(void **state)
{
	for (size_t i = 0; i < ARRAY_LENGTH(models); i++) {
		for (int turn = 0; turn < 8; turn++) {
			char keys[64];

			snprintf(keys, sizeof(keys), "'rotate': %d, 'flip_x': %s", turn % 4 * 90,
				 turn < 4 ? "false" : "true");
			if (can_tell(pair(models[i], "'x': 0", ELSEWHERE),
				     pair(models[i], keys, ELSEWHERE), 0) != (turn > 0))
				fail_msg("%s with %s", models[i], keys);
		}
	}
}

static void swapped_chips_show_within_one_sweep(void **state)
{
	static const char *const places[][2] = {
		{ "'x': 0", "'x': 18" },
		{ "'y': 0", "'y': 18" },
		{ "'x': 18", "'y': 18" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(models); i++) {
		for (size_t j = 0; j < ARRAY_LENGTH(places); j++)
			assert_true(can_tell(pair(models[i], places[j][0], places[j][1]),
					     pair(models[i], places[j][1], places[j][0]), 6000));
	}
}

static void each_wrong_color_order_shows(void **state)
{
	static const char *const orders[] = {
		"'color': 'rbg'", "'color': 'grb'", "'color': 'gbr'",
		"'color': 'brg'", "'color': 'bgr'",
	};
	static const char wide[] = ET61128 ", 'channels': 12";
	static const char dot[] = ET61128 ", 'channels': 3, 'lines': 1";

	for (size_t i = 0; i < ARRAY_LENGTH(orders); i++) {
		assert_true(can_tell(pair(wide, "'color': 'rgb'", ELSEWHERE),
				     pair(wide, orders[i], ELSEWHERE), 0));
		assert_true(can_tell(pair(dot, "'color': 'rgb'", ELSEWHERE),
				     pair(dot, orders[i], ELSEWHERE), 18000));
	}
}

static void the_pattern_stays_on_the_chips_wherever_the_layer_is(void **state)
{
	struct config *config = config_from_source(source_demo(), &(struct problem){ 0 });
	struct show whole = start(48, 24, config), part = show_new(20, 15, config);

	part.context.x = 13;
	part.context.y = 5;
	assert_true(show_put(&part, "{'effect': 'wiring'}"));
	for (uint64_t ms = 0; ms < 6000; ms += 500) {
		show_draw(&whole, ms);
		show_draw(&part, ms);
		for (int y = 0; y < 15; y++)
			assert_memory_equal(bitmap_at(&part.bitmap, 0, y),
					    bitmap_at(&whole.bitmap, 13, 5 + y),
					    20 * sizeof(struct color));
	}
	show_free(&whole);
	show_free(&part);
	config_free(config);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(each_wrong_orientation_shows_in_the_first_frame),
		cmocka_unit_test(swapped_chips_show_within_one_sweep),
		cmocka_unit_test(each_wrong_color_order_shows),
		cmocka_unit_test(the_pattern_stays_on_the_chips_wherever_the_layer_is),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
