#include "tests/unit/show/sign/rig.h"

#include "daemon/base/memory.h"
#include "daemon/content/live/expansion.h"

#define SCROLLING "'font': '5x8', 'speed': 10"

static void assert_expands(struct rig *rig, const char *template, const char *expected)
{
	struct expansion expansion;

	if (!expansion_make(&expansion, template, sign_values(rig->sign), &rig->problem))
		fail_msg("%s", rig->problem.detail);
	assert_string_equal(expansion.text, expected);
	free(expansion.text);
}

/* The top left corner, given as rig_picture() would. */
static void assert_corner(struct rig *rig, const char *expected)
{
	const char *row = rig_picture(rig);
	size_t width = strcspn(expected, "|");
	char *corner = memory_copy_text(expected);

	for (size_t at = 0; at < strlen(expected); at += width + 1, row += RIG_WIDTH + 1)
		memcpy(corner + at, row, width);
	assert_string_equal(corner, expected);
	free(corner);
}

static void puts_values_into_a_template_and_rounds_them(void **state)
{
	static const char *const cases[][3] = {
		{ "21.50", "{v} °C", "21.50 °C" },
		{ "21.46", "{v:1} {v:.1f} {v:.0} {v:3}", "21.5 21.5 21 21.460" },
		{ "20.5", "{v:0}", "21" },
		{ "-0.04", "{v:1}", "0.0" },
		{ "1e300", "{v:2}", "1e300" },
		{ "nan", "{v:1}", "nan" },
		{ "unavailable", "{v:1}", "unavailable" },
		{ "{v} %s {{", "<{v}>", "<{v} %s {{>" },
		{ "1", "{{v}} {{{v}}}", "{v} {1}" },
		{ "1", "{unset} {unset:2}", "-- --" },
	};
	struct rig *rig = *state;

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		rig_set_value(rig, "v", cases[i][0], 0);
		assert_expands(rig, cases[i][1], cases[i][2]);
	}
}

static void cuts_a_long_result_between_two_characters(void **state)
{
	struct rig *rig = *state;
	char value[3 * LIMIT_VALUE_CHARACTERS + 1] = "",
						template[3 * LIMIT_TEMPLATE_VALUES + 2] = "a";
	struct expansion expansion;

	for (size_t i = 0; i < LIMIT_VALUE_CHARACTERS; i++)
		memcpy(value + 3 * i, "€", sizeof("€"));
	for (size_t i = 0; i < LIMIT_TEMPLATE_VALUES; i++)
		memcpy(template + 1 + 3 * i, "{v}", sizeof("{v}"));
	rig_set_value(rig, "v", value, 0);
	assert_true(expansion_make(&expansion, template, sign_values(rig->sign), &rig->problem));
	assert_int_equal(strlen(expansion.text), 1 + 3 * (LIMIT_TEXT_CHARACTERS - 1));
	free(expansion.text);
}

#define EIGHT "{v}{v}{v}{v}{v}{v}{v}{v}"

static void names_what_is_wrong(void **state)
{
	static const char *const cases[][2] = {
		{ "{'template': 'a {inside'}", "template: the \"{\" of \"{inside\" is not closed" },
		{ "{'template': '{a{b}'}", "\"{a\" is not closed" },
		{ "{'template': 'a}'}", "closes nothing" },
		{ "{'template': '{}'}", "\"\" cannot name a value" },
		{ "{'template': '{a b}'}", "\"a b\" cannot name a value" },
		{ "{'template': '{a:%n}'}", "0 to 9 decimals, as in {a:1}, not \"%n\"" },
		{ "{'template': '{a:}'}", "0 to 9 decimals" },
		{ "{'template': '{a:10}'}", "0 to 9 decimals" },
		{ "{'template': '" EIGHT EIGHT EIGHT EIGHT "{v}'}", "the limit is 32 values" },
		{ "{'graph': 'door'}", "graph: value \"door\" is the text \"open\", not a number" },
		{ "{'gauge': 'door'}", "gauge: value \"door\" is the text" },
		{ "{'gauge': '../x'}", "cannot name a value" },
		{ "{'gauge': 'v', 'min': 100}", "max: must be above \"min\"" },
		{ "{'graph': 'v', 'style': 'pie'}", "\"line\" or \"bars\"" },
	};
	struct rig *rig = *state;

	rig_set_value(rig, "door", "open", 0);
	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		assert_null(rig_try_build(rig, "a", cases[i][0]));
		assert_contains(rig->problem.detail, cases[i][1]);
	}
}

static void follows_a_value_until_it_expires(void **state)
{
	struct rig *rig = *state;

	rig_place(rig, "a", "{'template': '{v}°'}");
	rig_assert_shows(rig, "{'text': '--°'}", 0);
	rig_set_value(rig, "v", "Ωμέγα", 0);
	rig_assert_shows(rig, "{'text': 'Ωμέγα°'}", 0);
	rig_set_value(rig, "v", "21", 10);
	rig_wait(rig, 9999);
	rig_assert_shows(rig, "{'text': '21°'}", 0);
	rig_wait(rig, 1);
	rig_assert_shows(rig, "{'text': '--°'}", 0);
	assert_null(values_find(sign_values(rig->sign), "v"));
}

static void does_not_jerk_when_a_value_out_of_view_changes_its_width(void **state)
{
	static const char *const readings[] = { "1000", "7", "123456" };
	struct rig *rig = *state;

	rig_set_value(rig, "a", "9", 0);
	rig_set_value(rig, "b", "9", 0);
	rig_place(rig, "t", "{'template': '{a} ABCDEFGHIJKLMNOP {b}', " SCROLLING "}");
	rig_wait(rig, 1050);
	for (size_t i = 0; i < ARRAY_LENGTH(readings); i++) {
		rig_set_value(rig, "a", readings[i], 0);
		rig_set_value(rig, "b", readings[2 - i], 0);
		rig_assert_shows(rig, "{'text': 'ABCDEFGHIJKLMNOP', " SCROLLING "}", 50 + 150 * i);
		rig_wait(rig, 150);
	}
}

static void does_not_restart_when_a_value_in_view_changes(void **state)
{
	struct rig *rig = *state;

	rig_place(rig, "t", "{'template': 'ABCD {v} EFGHIJ', 'pause': 1, " SCROLLING "}");
	for (int i = 0; i < 10; i++) {
		rig_set_value(rig, "v", i % 2 ? "123" : "4", 0);
		rig_wait(rig, 250);
	}
	rig_assert_shows(rig, "{'text': 'ABCD 123 EFGHIJ', " SCROLLING "}", 1500);
}

static void draws_the_history_as_a_line_or_bars(void **state)
{
	static const char *const readings[] = { "99", "10", "11", "13", "13", "10" };
	struct rig *rig = *state;

	rig_place(rig, "g", "{'graph': 'v', 'width': 9, 'height': 3}");
	assert_corner(rig, ".........|###.###..|.........");
	for (size_t i = 0; i < ARRAY_LENGTH(readings); i++)
		rig_set_value(rig, "v", readings[i], 0);
	rig_place(rig, "g", "{'graph': 'v', 'width': 5, 'height': 4}");
	assert_corner(rig, "..##.|..#.#|.#..#|#...#");
	rig_place(rig, "g", "{'graph': 'v', 'width': 7, 'height': 4, 'style': 'bars', 'max': 13}");
	assert_corner(rig, ".#..##.|.#..##.|.#.###.|.######");

	/* A sensor that says "unavailable" does not cost its history. */
	rig_set_value(rig, "v", "unavailable", 0);
	assert_corner(rig, ".......|.......|##.###.|.......");
	for (int i = 0; i < VALUE_HISTORY - 6; i++)
		rig_set_value(rig, "v", "5", 0);
	assert_true(values_find(sign_values(rig->sign), "v")->history[0] == 99);
	rig_set_value(rig, "v", "5", 0);
	assert_true(values_find(sign_values(rig->sign), "v")->history[0] == 10);
}

static void fills_a_gauge_between_its_bounds(void **state)
{
	static const char *const cases[][2] = {
		{ "-50", "........" }, { "10", "........" },    { "15", "####...." },
		{ "16", "####+..." },  { "1e308", "########" },
	};
	struct rig *rig = *state;

	rig_place(rig, "g", "{'gauge': 'v', 'width': 8, 'min': 10, 'max': 20}");
	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		rig_set_value(rig, "v", cases[i][0], 0);
		assert_corner(rig, cases[i][1]);
	}
	rig_set_value(rig, "v", "25", 0);
	rig_place(rig, "g", "{'gauge': 'v', 'width': 1, 'height': 4}");
	assert_corner(rig, "..|..|..|#.");
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		rig_test(puts_values_into_a_template_and_rounds_them),
		rig_test(cuts_a_long_result_between_two_characters),
		rig_test(names_what_is_wrong),
		rig_test(follows_a_value_until_it_expires),
		rig_test(does_not_jerk_when_a_value_out_of_view_changes_its_width),
		rig_test(does_not_restart_when_a_value_in_view_changes),
		rig_test(draws_the_history_as_a_line_or_bars),
		rig_test(fills_a_gauge_between_its_bounds),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
