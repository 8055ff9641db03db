#include "daemon/base/strings.h"

#include "daemon/base/json.h"
#include "daemon/base/memory.h"
#include "tests/unit/unit.h"

static void characters_decode_at_the_ends_of_each_length(void **state)
{
	static const struct {
		const char *bytes;
		uint32_t character;
	} cases[] = {
		{ "\x7F", 0x7F },
		{ "\xC2\x80", 0x80 },
		{ "\xDF\xBF", 0x7FF },
		{ "\xE0\xA0\x80", 0x800 },
		{ "\xEF\xBF\xBF", 0xFFFF },
		{ "\xF0\x90\x80\x80", 0x10000 },
		{ "\xF4\x8F\xBF\xBF", 0x10FFFF },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		size_t length = strlen(cases[i].bytes);
		uint32_t character = 0;

		assert_int_equal(string_decode(cases[i].bytes, length - 1, &character), 0);
		assert_int_equal(string_decode(cases[i].bytes, length, &character), length);
		assert_int_equal(character, cases[i].character);
	}
}

/* What we call valid goes into JSON strings unchecked, so the two must agree. */
static void validity_agrees_with_jansson(void **state)
{
	static const char edges[] =
		"A\x80\x8F\x90\x9F\xA0\xBF\xC0\xC1\xC2\xE0\xED\xEF\xF0\xF4\xF5\xFF";
	uint64_t seed = 1;

	for (int round = 0; round < 100000; round++) {
		size_t length = 1 + random_below(&seed, 4);
		char text[4];

		for (size_t i = 0; i < length; i++)
			text[i] = edges[random_below(&seed, sizeof(edges) - 1)];

		json_t *string = json_stringn(text, length);
		assert_int_equal(string_valid_length(text, length) == length, string != NULL);
		json_decref(string);
	}
}

static void only_controls_and_invalid_bytes_are_replaced(void **state)
{
	char text[] = "21 °C\t\x7F \xC2\x9B \xFF €\xE2\x82";

	string_make_printable(text);
	assert_string_equal(text, "21 °C?? ?? ? €??");
}

static void a_list_is_appended_as_far_as_it_fits(void **state)
{
	char list[16] = "";

	for (size_t i = 0; i < 3; i++)
		string_append(list, sizeof(list), "%s%zu", string_list_separator(i, 3), i);
	assert_string_equal(list, "0, 1 or 2");
	string_append(list, sizeof(list), " and many");
	string_append(list, sizeof(list), " more");
	assert_string_equal(list, "0, 1 or 2 and m");
}

static void slips_find_the_word_that_was_meant(void **state)
{
	static const char *const words[] = { "x", "width", "height", "brightness", "current_ma" };
	static const char *const slips[][2] = {
		{ "widht", "width" },        { "HEIGHT", "height" }, { "brigtness", "brightness" },
		{ "current", "current_ma" }, { "X", "x" },
	};
	char long_word[200] = "";

	for (size_t i = 0; i < ARRAY_LENGTH(slips); i++)
		assert_string_equal(string_nearest(slips[i][0], words, ARRAY_LENGTH(words)),
				    slips[i][1]);

	memset(long_word, 'w', sizeof(long_word) - 1);
	assert_null(string_nearest(long_word, words, ARRAY_LENGTH(words)));
	assert_null(string_nearest("banana", words, ARRAY_LENGTH(words)));
	assert_null(string_nearest("", words, ARRAY_LENGTH(words)));
}

static void names_suit_urls_and_files(void **state)
{
	static const char *const bad[] = { "", ".", "..", ".hidden", "a/b", "a b", "é", "a\n" };
	struct problem problem;
	char longest[66] = "";

	assert_true(string_check_name("Left-2_b.c", "layer", &problem));
	for (size_t i = 0; i < ARRAY_LENGTH(bad); i++) {
		assert_false(string_check_name(bad[i], "layer", &problem));
		assert_contains(problem.detail, "cannot name a layer: use 1 to 64 letters");
	}
	memset(longest, 'a', 64);
	assert_true(string_check_name(longest, "chip", &problem));
	longest[64] = 'a';
	assert_false(string_check_name(longest, "chip", &problem));
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(characters_decode_at_the_ends_of_each_length),
		cmocka_unit_test(validity_agrees_with_jansson),
		cmocka_unit_test(only_controls_and_invalid_bytes_are_replaced),
		cmocka_unit_test(a_list_is_appended_as_far_as_it_fits),
		cmocka_unit_test(slips_find_the_word_that_was_meant),
		cmocka_unit_test(names_suit_urls_and_files),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
