#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/config/source.h"
#include "daemon/content/effects/palette.h"
#include "tests/unit/content/effects/show.h"

#define DAY_MS (UINT64_C(24) * 3600 * 1000)

struct subject {
	const char *name;
	json_t *options;
	const struct config *config;
};

static void for_each_effect(void (*check)(const struct subject *subject))
{
	json_t *list = effects_describe(), *effect;
	struct config *config = config_from_source(source_demo(), &(struct problem){ 0 });
	size_t index;

	assert_true(json_array_size(list) >= 9);
	json_array_foreach(list, index, effect) {
		check(&(struct subject){
			json_string_value(json_object_get(effect, "name")),
			json_object_get(json_object_get(effect, "options"), "properties"),
			config });
	}
	config_free(config);
	json_decref(list);
}

static struct show start(const struct subject *subject, int width, int height)
{
	struct show show = show_new(width, height, subject->config);

	assert_true(show_put(&show, "{'effect': '%s'}", subject->name));
	return show;
}

static int luma_at(const struct show *show, size_t index)
{
	struct color color = show->bitmap.pixels[index];

	return color_luma(color.r, color.g, color.b);
}

static void check_sizes(const struct subject *subject)
{
	static const int sizes[][2] = {
		{ 1, 1 }, { 2, 3 }, { 1, 1024 }, { 1024, 1 }, { 1024, 64 }
	};
	static const uint64_t moments[] = { 0, 777, 50 * DAY_MS, 3650 * DAY_MS };

	for (size_t i = 0; i < ARRAY_LENGTH(sizes); i++) {
		struct show show = start(subject, sizes[i][0], sizes[i][1]);

		for (size_t j = 0; j < ARRAY_LENGTH(moments); j++) {
			bitmap_fill(&show.bitmap, (struct color){ 0 });
			assert_in_range(show_draw(&show, moments[j]) - moments[j], 1, 20);
			for (size_t pixel = 0; pixel < bitmap_area(&show.bitmap); pixel++)
				assert_int_equal(show.bitmap.pixels[pixel].a, 255);
		}
		show_free(&show);
	}
}

static void every_pixel_is_set_at_any_size_and_age(void **state)
{
	for_each_effect(check_sizes);
}

static void check_contrast(const struct subject *subject)
{
	static const int sizes[][2] = { { 16, 8 }, { 9, 6 }, { 36, 1 } };

	for (size_t i = 0; i < ARRAY_LENGTH(sizes); i++) {
		struct show show = start(subject, sizes[i][0], sizes[i][1]);
		int darkest = 255, lightest = 0;

		for (uint64_t ms = 0; ms < 4000; ms += 100) {
			show_draw(&show, ms);
			for (size_t pixel = 0; pixel < bitmap_area(&show.bitmap); pixel++) {
				darkest = MIN(darkest, luma_at(&show, pixel));
				lightest = MAX(lightest, luma_at(&show, pixel));
			}
			if (lightest < 100)
				fail_msg("%s starts dark at width %d", subject->name, sizes[i][0]);
		}
		if (darkest > 64 || lightest < 190)
			fail_msg("%s spans %d to %d at width %d", subject->name, darkest, lightest,
				 sizes[i][0]);
		show_free(&show);
	}
}

static void small_mono_panels_get_light_and_dark(void **state)
{
	for_each_effect(check_contrast);
}

/* The demo wall has mono LEDs in its lowest third. */
static void check_band(const struct subject *subject)
{
	enum {
		WIDTH = 48,
		HEIGHT = 24,
		BAND = WIDTH * 8,
		BRIGHT = 128
	};
	struct show show = start(subject, WIDTH, HEIGHT);
	int bright = 0, frames = 0;

	for (uint64_t ms = 0; ms < 20000; ms += 250, frames++) {
		show_draw(&show, ms);
		for (size_t pixel = WIDTH * HEIGHT - BAND; pixel < WIDTH * HEIGHT; pixel++)
			bright += luma_at(&show, pixel) >= BRIGHT;
	}
	if (bright > frames * BAND * 7 / 10)
		fail_msg("%s lights %d%% of the band", subject->name, 100 * bright / frames / BAND);
	show_free(&show);
}

static void a_mono_band_at_the_bottom_is_no_slab(void **state)
{
	for_each_effect(check_band);
}

static void check_time(const struct subject *subject)
{
	struct show often = start(subject, 48, 8), seldom = start(subject, 48, 8);
	struct show first = start(subject, 48, 8);

	for (uint64_t ms = 0; ms <= 2800; ms += 20) {
		show_draw(&often, ms);
		if (ms % 700 == 0)
			show_draw(&seldom, ms);
	}
	show_draw(&first, 0);
	assert_true(show_equals(&often, &seldom));
	assert_false(show_equals(&often, &first));
	show_free(&often);
	show_free(&seldom);
	show_free(&first);
}

static void motion_comes_from_the_moment(void **state)
{
	for_each_effect(check_time);
}

static void check_speed(const struct subject *subject)
{
	struct show changed = start(subject, 16, 8), steady = start(subject, 16, 8);

	show_draw(&changed, 700);
	show_draw(&steady, 700);
	assert_true(show_patch(&changed, "{'speed': 0}"));
	assert_true(show_draw(&changed, 5000) == MOMENT_NEVER);
	assert_true(show_equals(&changed, &steady));

	assert_true(show_put(&changed, "{'effect': '%s', 'speed': 3}", subject->name));
	show_draw(&changed, 5200);
	show_draw(&steady, 1300);
	assert_true(show_equals(&changed, &steady));
	show_free(&changed);
	show_free(&steady);
}

static void a_new_speed_goes_on_from_the_same_picture(void **state)
{
	for_each_effect(check_speed);
}

static bool changes_picture(const struct subject *subject, const char *key, const json_t *value)
{
	struct show usual = start(subject, 16, 8), other = start(subject, 16, 8);
	json_t *patch = json_pack("{sO}", key, value), *described = json_object();
	char *text = json_to_text(patch);
	bool differs = false;

	assert_true(show_patch(&other, text));
	effect_content.describe(other.content, described);
	assert_true(json_equal(json_object_get(described, key), value));
	for (uint64_t ms = 0; ms < 3000; ms += 300) {
		show_draw(&usual, ms);
		show_draw(&other, ms);
		differs |= !show_equals(&usual, &other);
	}
	free(text);
	json_decref(patch);
	json_decref(described);
	show_free(&usual);
	show_free(&other);
	return differs;
}

static void check_options(const struct subject *subject)
{
	const char *key;
	json_t *schema, *value;
	size_t index;

	json_object_foreach(subject->options, key, schema) {
		json_t *usual = json_object_get(schema, "default");
		json_t *values = json_pack("[O O* O*]", usual, json_object_get(schema, "minimum"),
					   json_object_get(schema, "maximum"));

		json_array_extend(values, json_object_get(schema, "enum"));
		if (json_object_get(schema, "format"))
			json_array_append_new(values, json_string("#12345678"));
		assert_true(json_array_size(values) > 1);
		json_array_foreach(values, index, value) {
			if (changes_picture(subject, key, value) == json_equal(value, usual))
				fail_msg("%s: value %zu of %s", subject->name, index, key);
		}
		json_decref(values);
	}
}

static void every_value_but_the_default_changes_the_picture(void **state)
{
	for_each_effect(check_options);
}

static void assert_described(const struct show *show, const char *text)
{
	json_t *expected = quoted_json(text), *described = json_object();

	effect_content.describe(show->content, described);
	assert_true(json_equal(described, expected));
	json_decref(expected);
	json_decref(described);
}

static void options_are_kept_only_for_the_same_effect(void **state)
{
	struct show show = show_new(16, 8, NULL);

	assert_true(show_put(&show, "{'effect': 'plasma', 'palette': 'Ocean', 'speed': 2}"));
	assert_true(show_patch(&show, "{'effect': 'plasma', 'size': 3}"));
	assert_described(&show, "{'effect': 'plasma', 'speed': 2, 'palette': 'ocean', 'size': 3}");
	assert_true(show_patch(&show, "{'effect': 'fire', 'flames': 0.5}"));
	assert_described(&show, "{'effect': 'fire', 'speed': 1, 'palette': 'fire', 'flames': 0.5}");
	show_free(&show);
}

static void mistakes_are_named(void **state)
{
	static const char *const cases[][2] = {
		{ "{'effect': 'lava', 'speed': 2}", "effect: must be \"plasma\", \"fire\"" },
		{ "{'effect': 'fire', 'speed': 11}", "speed: must be a number from 0 to 10" },
		{ "{'effect': 'fire', 'pallete': 'gold'}", "did you mean \"palette\"?" },
		{ "{'effect': 'fire', 'rhythm': 'blink'}", "rhythm: unknown key" },
		{ "{'effect': 'pulse', 'color': true}", "color: must be a colour" },
	};
	struct show show = show_new(4, 4, NULL);

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		assert_false(show_put(&show, "%s", cases[i][0]));
		assert_contains(show.problem.detail, cases[i][1]);
	}
	show_free(&show);
}

static void life_never_settles(void **state)
{
	static const int sizes[][2] = { { 1, 1 }, { 3, 3 }, { 36, 1 }, { 9, 6 }, { 16, 8 } };

	for (size_t i = 0; i < ARRAY_LENGTH(sizes); i++) {
		struct show show = start(&(struct subject){ "life" }, sizes[i][0], sizes[i][1]);
		uint64_t recent[2] = { 0 };
		int repeats = 0;

		for (uint64_t generation = 0; generation < 3000; generation++) {
			uint64_t digest = 0;

			show_draw(&show, generation * 200);
			for (size_t pixel = 0; pixel < bitmap_area(&show.bitmap); pixel++)
				digest = digest * 257 + (uint64_t)luma_at(&show, pixel);
			repeats = digest == recent[generation % 2] ? repeats + 1 : 0;
			recent[generation % 2] = digest;
			assert_in_range(repeats, 0, i ? 15 : 60);
		}
		show_free(&show);
	}
}

static void life_fits_a_resized_layer(void **state)
{
	struct show small = start(&(struct subject){ "life" }, 8, 8),
		    large = show_new(40, 20, NULL);

	large.content = small.content;
	small.content = NULL;
	assert_true(show_patch(&large, "{}"));
	show_draw(&large, 0);

	int light = 0;
	for (size_t pixel = 400; pixel < 800; pixel++)
		light += luma_at(&large, pixel);
	assert_true(light > 400 * 20);
	show_free(&small);
	show_free(&large);
}

static void palettes_grow_lighter(void **state)
{
	for (enum palette palette = 0; palette < PALETTE_COUNT; palette++) {
		struct ramp ramp;
		int before = -1;

		ramp_from_palette(&ramp, palette);
		for (int level = 0; level < 256; level += 15) {
			struct color color = ramp.colors[level];

			assert_true(color_luma(color.r, color.g, color.b) > before);
			before = color_luma(color.r, color.g, color.b);
		}
		assert_true(before > 230);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_pixel_is_set_at_any_size_and_age),
		cmocka_unit_test(small_mono_panels_get_light_and_dark),
		cmocka_unit_test(a_mono_band_at_the_bottom_is_no_slab),
		cmocka_unit_test(motion_comes_from_the_moment),
		cmocka_unit_test(a_new_speed_goes_on_from_the_same_picture),
		cmocka_unit_test(every_value_but_the_default_changes_the_picture),
		cmocka_unit_test(options_are_kept_only_for_the_same_effect),
		cmocka_unit_test(mistakes_are_named),
		cmocka_unit_test(life_never_settles),
		cmocka_unit_test(life_fits_a_resized_layer),
		cmocka_unit_test(palettes_grow_lighter),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
