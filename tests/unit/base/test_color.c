#include "daemon/base/color_reader.h"

#include "daemon/base/memory.h"
#include "tests/unit/unit.h"

static struct color_reading read_color(const char *text)
{
	json_t *value = json_loads(text, JSON_DECODE_ANY, NULL);

	assert_non_null(value);

	struct color_reading reading = color_read(value);

	json_decref(value);
	return reading;
}

static void every_form_is_read_and_written_back(void **state)
{
	static const char *const cases[][2] = {
		{ "\"#f80\"", "#ff8800" },
		{ "\"#f808\"", "#ff880088" },
		{ "\"#0A1b2C\"", "#0a1b2c" },
		{ "\" #01020304 \"", "#01020304" },
		{ "\"FF8000\"", "#ff8000" },
		{ "\"0xFF8000\"", "#ff8000" },
		{ "\"f80\"", "#ff8800" },
		{ "\"080\"", "#008800" },
		{ "\"Red\"", "#ff0000" },
		{ "\"light blue\"", "#add8e6" },
		{ "\"transparent\"", "#00000000" },
		{ "\"rgb(255,128,0)\"", "#ff8000" },
		{ "\"RGBA (255, 128, 0, 0.5)\"", "#ff800080" },
		{ "\"rgb(100% 0% 20% / 50%)\"", "#ff003380" },
		{ "\"hsl(30deg, 100%, 50%)\"", "#ff8000" },
		{ "\"hsl(-120 100% 25%)\"", "#000080" },
		{ "\"255,128,0\"", "#ff8000" },
		{ "\"255,128,100\"", "#ff8064" },
		{ "\"255 128 0\"", "#ff8000" },
		{ "\"(255, 128, 0)\"", "#ff8000" },
		{ "\"[1,0,0]\"", "#010000" },
		{ "[0, 128, 255]", "#0080ff" },
		{ "[255.0, 127.6, \"0\"]", "#ff8000" },
		{ "[0.0, 0.0, 0.0]", "#000000" },
		{ "{\"b\": 3, \"g\": 2, \"r\": 1}", "#010203" },
		{ "77", "#4d4d4d" },
		{ "77.0", "#4d4d4d" },
		{ "\"128\"", "#808080" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct color_reading reading = read_color(cases[i][0]);

		if (!reading.is_valid)
			fail_msg("%s was refused", cases[i][0]);

		json_t *written = color_to_json(reading.color);
		assert_string_equal(json_string_value(written), cases[i][1]);
		json_decref(written);
	}
}

static void anything_else_is_refused(void **state)
{
	static const char *const cases[] = {
		"\"\"",
		"\"#\"",
		"\"1000\"",
		"\"#ff800\"",
		"\"#ff800g\"",
		"\"#ff8000ff0\"",
		"256",
		"-1",
		"0.5",
		"[1, 2]",
		"[1, 2, 256]",
		"[1, 2, \"x\"]",
		"true",
		"null",
		"\"rgb(1,2)\"",
		"\"rgb(1,2,3\"",
		"\"rgba(1,2,3,255)\"",
		"\"lab(1,2,3)\"",
		"\"(\"",
		"\"hsl(0,200%,50%)\"",
		"\"reed\"",
		"{\"r\": 1, \"g\": 2, \"w\": 3}",
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct color_reading reading = read_color(cases[i]);

		if (reading.is_valid || reading.meanings)
			fail_msg("%s was taken for a colour", cases[i]);
	}
}

static void what_has_two_meanings_names_both(void **state)
{
	static const char *const cases[][2] = {
		{ "[1.0, 0.5, 0]", "out of 1" },
		{ "\"1.0, 0.5, 0.0\"", "out of 1" },
		{ "[255, 0, 0, 128]", "with white" },
		{ "\"255,0,0,128\"", "with white" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct color_reading reading = read_color(cases[i][0]);

		assert_false(reading.is_valid);
		assert_non_null(reading.meanings);
		assert_contains(reading.meanings, cases[i][1]);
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
		cmocka_unit_test(anything_else_is_refused),
		cmocka_unit_test(what_has_two_meanings_names_both),
		cmocka_unit_test(luma_is_rec_601_and_keeps_greys),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
