#include "daemon/base/problem.h"

#include "daemon/base/strings.h"
#include "tests/unit/unit.h"

static void places_go_before_the_cause(void **state)
{
	struct problem problem;

	assert_false(problem_set(&problem, PROBLEM_CONFLICT, "%d%% is %s", 120, "too much"));
	problem_locate(&problem, "buses[%d]", 0);
	problem_locate(&problem, "%s", "wall.json");
	assert_int_equal(problem.kind, 409);
	assert_string_equal(problem.detail, "wall.json: buses[0]: 120% is too much");
}

static void a_detail_is_one_line(void **state)
{
	struct problem problem;

	problem_describe(&problem, PROBLEM_INVALID, "%s", "a\r\nb\x1B");
	problem_locate(&problem, "%s", "c\nd");
	assert_string_equal(problem.detail, "c?d: a??b?");
}

static void a_long_detail_stays_valid_wherever_it_is_cut(void **state)
{
	struct problem problem;
	char euros[700] = "";

	for (int i = 0; i < 200; i++)
		string_append(euros, sizeof(euros), "€");
	for (int shift = 0; shift < 3; shift++) {
		problem_describe(&problem, PROBLEM_INVALID, "%*s%s", shift, "", euros);
		assert_int_equal(strlen(problem.detail), 511);
		assert_int_equal(string_valid_length(problem.detail, 511), 511);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(places_go_before_the_cause),
		cmocka_unit_test(a_detail_is_one_line),
		cmocka_unit_test(a_long_detail_stays_valid_wherever_it_is_cut),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
