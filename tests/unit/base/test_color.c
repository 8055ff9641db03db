#include "daemon/base/color.h"

#include "daemon/base/memory.h"
#include "tests/unit/unit.h"

static bool read_color(const char *text, struct color *color)
{
	json_t *value = json_loads(text, JSON_DECODE_ANY, NULL);

	assert_non_null(value);
	bool valid = color_from_json(value, color);
	json_decref(value);
	return valid;
}

static void every_form_is_read_and_written_back(void **state)
{
	static const struct {
		const char *given;
		struct color color;
		const char *written;
	} cases[] = {
		{ "\"#f80\"", { 255, 136, 0, 255 }, "#ff8800" },
		{ "\"#0A1b2C\"", { 10, 27, 44, 255 }, "#0a1b2c" },
		{ "\"#01020304\"", { 1, 2, 3, 4 }, "#01020304" },
		{ "[0, 128, 255]", { 0, 128, 255, 255 }, "#0080ff" },
		{ "77", { 77, 77, 77, 255 }, "#4d4d4d" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct color color;

		assert_true(read_color(cases[i].given, &color));
		assert_memory_equal(&color, &cases[i].color, sizeof(color));

		json_t *written = color_to_json(color);
		assert_string_equal(json_string_value(written), cases[i].written);
		json_decref(written);
	}
}

static void anything_else_leaves_the_color_alone(void **state)
{
	static const char *const cases[] = {
		"\"\"",          "\"#\"", "\"f80\"", "\"#ff80\"", "\"#ff800g\"",  "\"#ff8000ff0\"",
		"256",           "-1",    "0.5",     "[1, 2]",    "[1, 2, 3, 4]", "[1, 2, 256]",
		"[1, 2, \"3\"]", "true",  "null",
	};
	const struct color before = { 9, 8, 7, 6 };

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct color color = before;

		if (read_color(cases[i], &color))
			fail_msg("%s was taken for a colour", cases[i]);
		assert_memory_equal(&color, &before, sizeof(color));
	}
}

static void luma_is_rec_601_and_keeps_greys(void **state)
{
	assert_int_equal(color_luma(255, 0, 0), 76);
	assert_int_equal(color_luma(0, 255, 0), 150);
	assert_int_equal(color_luma(0, 0, 255), 29);
	for (unsigned grey = 0; grey <= 255; grey++)
		assert_int_equal(color_luma(grey, grey, grey), grey);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(every_form_is_read_and_written_back),
		cmocka_unit_test(anything_else_leaves_the_color_alone),
		cmocka_unit_test(luma_is_rec_601_and_keeps_greys),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
