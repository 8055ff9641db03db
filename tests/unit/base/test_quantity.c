#include <math.h>

#include "daemon/base/memory.h"
#include "daemon/base/quantity.h"
#include "daemon/base/spelling.h"
#include "tests/unit/unit.h"

static void what_has_one_meaning_is_read(void **state)
{
	static const struct {
		const char *text;
		enum unit unit;
		double number;
	} cases[] = {
		{ "40", UNIT_NONE, 40 },
		{ " \u00A0-2.50\n", UNIT_NONE, -2.5 },
		{ "\u22123", UNIT_NONE, -3 },
		{ "+7", UNIT_NONE, 7 },
		{ ".5", UNIT_NONE, 0.5 },
		{ "007", UNIT_NONE, 7 },
		{ "5E-1", UNIT_NONE, 0.5 },
		{ "\uFF14\uFF10", UNIT_NONE, 40 },
		{ "2,2", UNIT_NONE, 2.2 },
		{ "0,125", UNIT_NONE, 0.125 },
		{ "1.000", UNIT_NONE, 1 },
		{ "1,000,000", UNIT_NONE, 1e6 },
		{ "1.234,5", UNIT_NONE, 1234.5 },
		{ "1,234.5", UNIT_NONE, 1234.5 },
		{ "400 000", UNIT_NONE, 4e5 },
		{ "400'000", UNIT_NONE, 4e5 },
		{ "40%", UNIT_PERCENT, 40 },
		{ "40,5 %", UNIT_PERCENT, 40.5 },
		{ "7%", UNIT_FRACTION, 0.07 },
		{ "0.5", UNIT_FRACTION, 0.5 },
		{ "10s", UNIT_SECONDS, 10 },
		{ "1.5 Min", UNIT_SECONDS, 90 },
		{ "1h30m", UNIT_SECONDS, 5400 },
		{ "1 hour, 5 seconds", UNIT_SECONDS, 3605 },
		{ "250ms", UNIT_SECONDS, 0.25 },
		{ "0:01:30", UNIT_SECONDS, 90 },
		{ "00:00:02.500000", UNIT_SECONDS, 2.5 },
		{ "1 day, 2:00:00", UNIT_SECONDS, 93600 },
		{ "PT1M30S", UNIT_SECONDS, 90 },
		{ "P1DT1H", UNIT_SECONDS, 90000 },
		{ "1.1s", UNIT_MILLISECONDS, 1100 },
		{ "300", UNIT_MILLISECONDS, 300 },
		{ "20 \u00B5s", UNIT_MICROSECONDS, 20 },
		{ "1.5A", UNIT_MILLIAMPS, 1500 },
		{ "20 mA", UNIT_MILLIAMPS, 20 },
		{ "400kHz", UNIT_HERTZ, 4e5 },
		{ "1 MHz", UNIT_HERTZ, 1e6 },
		{ "4.7 k\u03A9", UNIT_OHMS, 4700 },
		{ "8px", UNIT_PIXELS, 8 },
		{ "90\u00B0", UNIT_DEGREES, 90 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		double number = quantity_read(cases[i].text, cases[i].unit).number;

		if (number != cases[i].number)
			fail_msg("\"%s\" was read as %.17g", cases[i].text, number);
	}
}

static void what_has_two_is_refused_with_both(void **state)
{
	static const struct {
		const char *text;
		enum unit unit;
		const char *meanings;
	} cases[] = {
		{ "1,500", UNIT_NONE, "1500 or 1.5" },
		{ "1,500 ms", UNIT_SECONDS, "1500 or 1.5" },
		{ "1:30", UNIT_SECONDS, "\"1m30s\" or \"1h30m\"" },
		{ "+10", UNIT_PERCENT, "10, or 10 more than now" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct quantity quantity = quantity_read(cases[i].text, cases[i].unit);

		assert_true(isnan(quantity.number));
		assert_string_equal(quantity.meanings, cases[i].meanings);
	}
}

static void what_has_none_is_refused(void **state)
{
	static const char *const cases[] = {
		"",      " ",        ".",        "-",     "--1",    "nan",     "inf",
		"1e999", "0x10",     "1 2",      "1,2,3", "1.2.3",  "10%",     "s",
		"1h30",  "1s1s",     "1s1m",     "10 px", "1:2:60", "1:2:3:4", "P1M",
		"P",     "10 sec.x", "10\u00B2", "1s-",   "1:",     "\xFF",
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct quantity quantity = quantity_read(cases[i], UNIT_SECONDS);

		if (!isnan(quantity.number) || *quantity.meanings)
			fail_msg("\"%s\" was read as %g %s", cases[i], quantity.number,
				 quantity.meanings);
	}
	assert_true(isnan(quantity_read("10s", UNIT_PERCENT).number));
	assert_true(isnan(quantity_read(NULL, UNIT_NONE).number));
}

static void any_number_that_is_printed_is_read_back(void **state)
{
	uint64_t seed = 14;

	for (int i = 0; i < 2000; i++) {
		double number = ((double)random_below(&seed, 2000000) - 1000000) / 100;
		char text[32];

		snprintf(text, sizeof(text), i % 2 ? "%.2f" : "%.10e", number);
		assert_true(quantity_read(text, UNIT_NONE).number == number);
	}
}

static void switches_have_many_words(void **state)
{
	static const struct {
		const char *json;
		int state;
	} cases[] = {
		{ "true", 1 },   { "\"True\"", 1 }, { "\" ON \"", 1 },    { "\"yes\"", 1 },
		{ "1", 1 },      { "1.0", 1 },      { "false", 0 },       { "\"off\"", 0 },
		{ "\"No\"", 0 }, { "\"0\"", 0 },    { "0", 0 },           { "2", -1 },
		{ "\"\"", -1 },  { "null", -1 },    { "\"toggle\"", -1 }, { "\"unavailable\"", -1 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		json_t *value = json_loads(cases[i].json, JSON_DECODE_ANY, NULL);

		if (spelling_read_switch(value) != cases[i].state)
			fail_msg("%s is not %d", cases[i].json, cases[i].state);
		json_decref(value);
	}
}

static void words_match_however_they_are_spelt(void **state)
{
	assert_true(spelling_matches(" Centre\u00A0", "center"));
	assert_true(spelling_matches("In  Front", "in_front"));
	assert_true(spelling_matches("\uFF4C\uFF45\uFF46\uFF54", "left"));
	assert_false(spelling_matches("lef", "left"));
	assert_false(spelling_matches("lefty", "left"));
	assert_false(spelling_matches(NULL, ""));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(what_has_one_meaning_is_read),
		cmocka_unit_test(what_has_two_is_refused_with_both),
		cmocka_unit_test(what_has_none_is_refused),
		cmocka_unit_test(any_number_that_is_printed_is_read_back),
		cmocka_unit_test(switches_have_many_words),
		cmocka_unit_test(words_match_however_they_are_spelt),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
