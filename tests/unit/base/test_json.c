#include "daemon/base/json.h"

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "tests/unit/unit.h"

/* Releases @value. */
static void assert_written(json_t *value, const char *expected)
{
	assert_non_null(value);

	char *text = json_to_text(value);
	assert_string_equal(text, expected);
	free(text);
	json_decref(value);
}

static json_t *parse(const char *text, struct problem *problem)
{
	return json_parse_request(text, strlen(text), problem);
}

static void any_value_parses_with_or_without_a_byte_order_mark(void **state)
{
	struct problem problem;

	assert_written(parse("\xEF\xBB\xBF{ \"gamma\": 2.2 }", &problem), "{\"gamma\":2.2}");
	assert_written(parse(" false ", &problem), "false");
}

static void bad_json_is_explained(void **state)
{
	static const char *const cases[][2] = {
		{ "{\n\"on\": yes}", "invalid JSON at line 2, column 9" },
		{ "{\"a\": 1, \"a\": 2}", "duplicate" },
		{ "{} {}", "end of file expected" },
		{ "\"21 \xB0\"", "invalid UTF-8 at byte 4" },
	};
	struct problem problem;

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		assert_null(parse(cases[i][0], &problem));
		assert_int_equal(problem.kind, PROBLEM_INVALID);
		assert_contains(problem.detail, cases[i][1]);
	}
	assert_null(json_parse_request(NULL, 0, &problem));
	assert_contains(problem.detail, "invalid JSON");
}

static void the_depth_limit_is_exact_and_ignores_strings(void **state)
{
	char lists[2 * 33 + 1] = "", quoted[48] = "\"\\\"";
	struct problem problem;

	memset(lists, '[', 33);
	memset(lists + 33, ']', 33);
	assert_null(parse(lists, &problem));
	assert_contains(problem.detail, "the limit is 32 levels");
	lists[65] = '\0';
	assert_written(parse(lists + 1, &problem), lists + 1);

	memset(quoted + 3, '[', 40);
	quoted[43] = '"';
	assert_written(parse(quoted, &problem), quoted);
}

static void the_size_limit_is_exact(void **state)
{
	char *text = memory_format("%-*d", LIMIT_JSON_BYTES + 1, 7);
	struct problem problem;

	assert_written(json_parse_request(text, LIMIT_JSON_BYTES, &problem), "7");
	assert_null(parse(text, &problem));
	assert_int_equal(problem.kind, PROBLEM_TOO_LARGE);
	assert_contains(problem.detail, "the limit is 256 KiB");
	free(text);
}

static void numbers_are_written_as_people_would(void **state)
{
	assert_written(json_tidy_number(20.0), "20");
	assert_written(json_tidy_number(0.1 + 0.2), "0.3");
	assert_written(json_tidy_number(-2.0 / 3), "-0.666667");
	assert_written(json_tidy_number(-1e-9), "0");
	assert_written(json_tidy_number(5e9), "5000000000");
}

static void any_text_can_be_written(void **state)
{
	assert_written(json_text_or_null(NULL), "null");
	assert_written(json_text_or_null(""), "null");
	assert_written(json_text_or_null("é\n"), "\"é\\n\"");
	assert_written(json_text_or_null("caf\xE9"), "\"caf?\"");
}

static void a_value_equals_its_copy_from_a_file(void **state)
{
	json_t *value = json_pack("{sf si}", "third", 1.0 / 3, "one", 1);
	json_t *reordered = json_pack("{si sf}", "one", 1, "third", 1.0 / 3);
	json_t *other = json_pack("{sf si}", "third", 0.333, "one", 1);
	char *text = json_to_text(value);
	json_t *copy = json_loads(text, 0, NULL);

	assert_false(json_equal(value, copy));
	assert_true(json_equal_as_text(value, copy));
	assert_true(json_equal_as_text(value, reordered));
	assert_false(json_equal_as_text(value, other));
	assert_true(json_equal_as_text(NULL, json_null()));
	assert_false(json_equal_as_text(NULL, value));
	free(text);
	json_decref(copy);
	json_decref(other);
	json_decref(reordered);
	json_decref(value);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_value_parses_with_or_without_a_byte_order_mark),
		cmocka_unit_test(bad_json_is_explained),
		cmocka_unit_test(the_depth_limit_is_exact_and_ignores_strings),
		cmocka_unit_test(the_size_limit_is_exact),
		cmocka_unit_test(numbers_are_written_as_people_would),
		cmocka_unit_test(any_text_can_be_written),
		cmocka_unit_test(a_value_equals_its_copy_from_a_file),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
