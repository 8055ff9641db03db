#include <glob.h>

#include "daemon/base/memory.h"
#include "daemon/content/clock/locale.h"
#include "tests/unit/unit.h"

/* The afternoon of Thursday 6 March. */
static const struct tm thursday = { .tm_wday = 4, .tm_mon = 2, .tm_mday = 6, .tm_hour = 15 };

static struct locale *open_locale(const char *name)
{
	struct problem problem;
	struct locale *locale;

	if (!locale_open(name, &locale, &problem))
		fail_msg("%s", problem.detail);
	return locale;
}

static void names_are_filled_in_and_the_rest_is_left(void **state)
{
	static const struct {
		const char *locale, *format, *expected;
	} cases[] = {
		{ "de", "%a %A %b %B", "Do Donnerstag Mär März" },
		{ "DE-de", "%^b %-d %%a %p%", "MÄR %-d %%a %p%" },
		{ "de_DE.UTF-8", "%x", "%d.%m.%Y" },
		{ "de_AT@euro", "%a", "Do" },
		{ "de-XX", "%a", "Do" },
		{ "es-419", "%A", "jueves" },
		{ "no", "%A", "torsdag" },
		{ "ru", "%B, %OB", "марта, Март" },
		{ "sr_RS@latin", "%A", "četvrtak" },
		{ "ja", "%a %b %p", "木 3月 午後" },
		{ "en", "%X %P", "%I:%M:%S PM pm" },
		{ "C", "%a", "%a" },
	};
	char text[128];

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct locale *locale = open_locale(cases[i].locale);

		locale_translate(locale, cases[i].format, &thursday, text, sizeof(text));
		assert_string_equal(text, cases[i].expected);
		locale_free(locale);
	}
}

static void a_locale_has_its_first_weekday_and_its_order(void **state)
{
	static const struct {
		const char *locale;
		int weekday;
		bool month_first;
	} cases[] = {
		{ "C", 1, false }, { "de", 1, false }, { "en_GB", 1, false },
		{ "en", 0, true }, { "ja", 0, true },  { "ar_EG", 6, false },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		struct locale *locale = open_locale(cases[i].locale);

		assert_int_equal(locale_first_weekday(locale), cases[i].weekday);
		assert_int_equal(locale_puts_month_first(locale), cases[i].month_first);
		locale_free(locale);
	}
}

static void every_locale_of_the_system_names_the_last_day_and_month(void **state)
{
	const struct tm last = { .tm_wday = 6, .tm_mon = 11 };
	glob_t found;
	char text[512];

	assert_int_equal(glob("/usr/share/i18n/locales/[a-z][a-z]_[A-Z][A-Z]*", 0, NULL, &found),
			 0);
	assert_true(found.gl_pathc > 100);
	for (size_t i = 0; i < found.gl_pathc; i++) {
		struct locale *locale = open_locale(strrchr(found.gl_pathv[i], '/') + 1);

		locale_translate(locale, "%a %A %b %B", &last, text, sizeof(text));
		if (strpbrk(text, "%<\"\n"))
			fail_msg("%s gives \"%s\"", found.gl_pathv[i], text);
		locale_free(locale);
	}
	globfree(&found);
}

static void what_is_no_locale_is_refused_by_name(void **state)
{
	static const char *const names[] = {
		"xx", "German", "d", "../locales/de_DE", "de/..", "*"
	};
	struct problem problem;
	struct locale *locale;

	for (size_t i = 0; i < ARRAY_LENGTH(names); i++) {
		assert_false(locale_open(names[i], &locale, &problem));
		assert_contains(problem.detail, names[i]);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(names_are_filled_in_and_the_rest_is_left),
		cmocka_unit_test(a_locale_has_its_first_weekday_and_its_order),
		cmocka_unit_test(every_locale_of_the_system_names_the_last_day_and_month),
		cmocka_unit_test(what_is_no_locale_is_refused_by_name),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
