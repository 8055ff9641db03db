#include <uchar.h>

#include "daemon/config/relaxed.h"
#include "tests/unit/config/support.h"

static void assert_reads_as(const void *bytes, size_t length, const char *expected)
{
	struct problem problem;
	json_t *value = relaxed_parse(bytes, length, &problem);

	if (!value)
		fail_msg("%s", problem.detail);
	assert_json(value, expected);
	json_decref(value);
}

static void assert_unreadable(const void *bytes, size_t length, const char *part)
{
	struct problem problem;

	assert_null(relaxed_parse(bytes, length, &problem));
	assert_contains(problem.detail, part);
}

static void takes_what_people_type(void **state)
{
	static const struct example examples[] = {
		{ "// one\n[1, /* two\n * / */ 2 # three\n] // end", "[1,2]" },
		{ "{'a': [1, /* last */ ], }", "{'a':[1]}" },
		{ "\xEF\xBB\xBF[1,\r\n2, // old Mac\r3]", "[1,2,3]" },
		{ "[0x2A,0Xff,0x0,0xFFFFFFFF]", "[42,255,0,4294967295]" },
		{ "[True, FALSE, Null, -1.5e1]", "[true,false,null,-15.0]" },
		{ "[1,\u00A0\u200B2]", "[1,2]" },
		{ "[1] // caf\xE9", "[1]" },
		{ "['// # /* 0x2A TRUE,]', '\\'#\\\\', '\u201Cé\u201D']",
		  "['// # /* 0x2A TRUE,]','\\'#\\\\','\u201Cé\u201D']" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(examples); i++) {
		char *text = with_double_quotes(examples[i].text);

		assert_reads_as(text, strlen(text), examples[i].part);
		free(text);
	}
}

static void takes_utf16_in_either_order_with_or_without_a_mark(void **state)
{
	static const char16_t text[] = u"\uFEFF// é\r\n[\"ü\U0001F4A1\"]";
	uint8_t bytes[sizeof(text) - 2];

	for (size_t low = 0; low < 2; low++) {
		for (size_t i = 0; i < sizeof(bytes) / 2; i++) {
			bytes[2 * i + low] = (uint8_t)text[i];
			bytes[2 * i + 1 - low] = (uint8_t)(text[i] >> 8);
		}
		assert_reads_as(bytes, sizeof(bytes), "['ü\U0001F4A1']");
		assert_reads_as(bytes + 2, sizeof(bytes) - 2, "['ü\U0001F4A1']");
		assert_unreadable(bytes, sizeof(bytes) - 1, "line 2: this is not UTF-16");
	}
	assert_reads_as("\xFF\xFE\0\0"
			"7\0\0\0",
			8, "7");
}

static void names_the_line_and_the_cause(void **state)
{
	static const struct example examples[] = {
		{ "", "the file is empty" },
		{ " // nothing\n", "the file is empty" },
		{ "{\n\u201Ca\u201D: 1}", "line 2: replace curly quotes" },
		{ "{\n\"a\u201D: 1}", "line 2: a text lacks its closing quote; replace curly" },
		{ "/*\n\n*/{'a': 1}", "line 3: replace single quotes" },
		{ "{\r\n\"a\": \"caf\xE9\"}", "line 2: byte 0xE9 is not UTF-8" },
		{ "{\"a\": 1, // x\n\"a\": 2}", "line 2: duplicate object key" },
		{ "{\n\"a\": 1\n\n\"b\": 2}", "line 2: a comma is missing before \"b\"" },
		{ "[{}\n{}]", "line 1: a comma is missing" },
		{ "{\"a\" 1}", "a colon is missing" },
		{ "{\"a\" = 1}", "= (U+003D) has no place" },
		{ "{\"a\": , \"b\": 1}", "lacks its value" },
		{ "{a: 1}", "put the key a in double quotes" },
		{ "{\"a\": 2Ah}", "2Ah is not a number" },
		{ "[0x123456789]", "is not a number" },
		{ "{\"gamma\": 2,2}", "decimal point" },
		{ "[\"\\u0000\"]", "cannot hold \\u0000" },
		{ "```json\n{}", "line 1: remove the backticks" },
		{ "[,]", "a comma too many" },
		{ "[1,,]", "a comma too many" },
		{ "[\"C:\\dir\"]", "backslash" },
		{ "[1] /* x", "never ends" },
		{ "{\n\"a\": [\n1\n}", "line 4: a ] is missing, to close the bracket on line 2" },
		{ "{\n\"a\": 1\n\n", "line 2: a } is missing" },
		{ "{}}", "closes nothing" },
		{ "{}\n{}", "line 2: text follows the end" },
		{ "[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[[", "the limit is 32 levels" },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(examples); i++)
		assert_unreadable(examples[i].text, strlen(examples[i].text), examples[i].part);
	assert_unreadable("{}\n\0{}", 6, "line 2: this is not UTF-8 text");
}

static void agrees_with_strict_json_on_damaged_text(void **state)
{
	static const char sample[] = "{\"a\": [1, -2.5e3, true, null, {}], \"b\\\"/\": \"#é\\\\\"}";
	static const char damage[] = "\"\\/*#,:[]{} \n0xe-";
	uint64_t seed = 1;
	unsigned compared = 0;

	for (int round = 0; round < 5000; round++) {
		char text[sizeof(sample)];
		struct problem problem;

		memcpy(text, sample, sizeof(sample));
		for (int i = 0; i < 2; i++)
			text[random_below(&seed, sizeof(sample) - 1)] =
				damage[random_below(&seed, sizeof(damage) - 1)];

		json_t *strict = json_loads(text, JSON_REJECT_DUPLICATES, NULL);
		json_t *relaxed = relaxed_parse(text, strlen(text), &problem);

		if (strict && !json_equal(strict, relaxed))
			fail_msg("%s was misread", text);
		compared += strict != NULL;
		json_decref(strict);
		json_decref(relaxed);
	}
	assert_true(compared > 50);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(takes_what_people_type),
		cmocka_unit_test(takes_utf16_in_either_order_with_or_without_a_mark),
		cmocka_unit_test(names_the_line_and_the_cause),
		cmocka_unit_test(agrees_with_strict_json_on_damaged_text),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
