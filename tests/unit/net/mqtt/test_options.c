#include <stdlib.h>

#include "daemon/net/mqtt/options.h"
#include "tests/unit/unit.h"

static struct mqtt_options options_of(const char *text)
{
	json_t *object = json_loads(text, 0, NULL);
	struct mqtt_options options;
	struct problem problem;

	if (!mqtt_options_read(&options, object, &problem))
		fail_msg("%s", problem.detail);
	json_decref(object);
	return options;
}

static void a_host_is_enough(void **state)
{
	struct mqtt_options options = options_of("{\"host\": \"::1\"}");

	assert_int_equal(options.port, 1883);
	assert_false(options.tls);
	assert_int_equal(options.base_count, 1);
	assert_memory_equal(options.topic, "ledmatrix/", strlen("ledmatrix/"));
	assert_string_equal(options.discovery, "homeassistant");
	mqtt_options_clear(&options);
}

static void tls_has_a_port_of_its_own(void **state)
{
	struct mqtt_options options = options_of("{\"host\": \"localhost\", \"tls\": {}}");

	assert_true(options.tls);
	assert_int_equal(options.port, 8883);
	mqtt_options_clear(&options);
}

static void names_that_differ_get_identifiers_that_differ(void **state)
{
	static const char *const cases[][2] = {
		{ "Hall-2", "Hall-2" }, { "a/b", "a_2fb" },     { "a.b", "a_2eb" },
		{ "a_b", "a_5fb" },     { "a_2fb", "a_5f2fb" }, { "\xC3\xBC", "_c3_bc" },
	};

	for (size_t i = 0; i < sizeof(cases) / sizeof(*cases); i++) {
		char *identifier = mqtt_identifier(cases[i][0]);

		assert_string_equal(identifier, cases[i][1]);
		free(identifier);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(a_host_is_enough),
		cmocka_unit_test(tls_has_a_port_of_its_own),
		cmocka_unit_test(names_that_differ_get_identifiers_that_differ),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
