#include "tests/unit/config/support.h"

static void keeps_what_is_left_out(void **state)
{
	static const struct {
		const char *text, *result;
		bool loopback;
	} steps[] = {
		{ ":80", "127.0.0.1:80", true },
		{ "0.0.0.0", "0.0.0.0:80", false },
		{ "LocalHost:0", "127.0.0.1:0", true },
		{ "[::]:65535", "[::]:65535", false },
		{ ":1", "[::]:1", false },
		{ "::1", "[::1]:1", true },
		{ "[::ffff:127.0.0.2]", "[::ffff:127.0.0.2]:1", true },
		{ "[::ffff:192.0.2.127]", "[::ffff:192.0.2.127]:1", false },
		{ "192.0.2.127:8420", "192.0.2.127:8420", false },
	};
	struct endpoint endpoint;
	struct problem problem;
	char text[ENDPOINT_TEXT_SIZE];

	endpoint_init(&endpoint);
	for (size_t i = 0; i < ARRAY_LENGTH(steps); i++) {
		assert_true(endpoint_parse(&endpoint, steps[i].text, &problem));
		endpoint_format(&endpoint, text);
		assert_string_equal(text, steps[i].result);
		assert_int_equal(endpoint_is_loopback(&endpoint), steps[i].loopback);
	}
}

static void refuses_the_rest_and_changes_nothing(void **state)
{
	static const char *const texts[] = { "",
					     ":",
					     "8420",
					     ":65536",
					     ":-1",
					     ":80x",
					     "[]:80",
					     "[::1",
					     "[::1]80",
					     "sign.example:80",
					     "http://0.0.0.0:80",
					     "1.2.3" };
	struct endpoint endpoint;
	struct problem problem;
	char text[ENDPOINT_TEXT_SIZE];

	endpoint_init(&endpoint);
	for (size_t i = 0; i < ARRAY_LENGTH(texts); i++) {
		assert_false(endpoint_parse(&endpoint, texts[i], &problem));
		assert_contains(problem.detail, "HOST:PORT");
		endpoint_format(&endpoint, text);
		assert_string_equal(text, "127.0.0.1:8420");
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(keeps_what_is_left_out),
		cmocka_unit_test(refuses_the_rest_and_changes_nothing),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
