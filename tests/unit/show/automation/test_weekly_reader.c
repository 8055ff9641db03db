#include "daemon/show/automation/weekly_reader.h"

#include "daemon/base/memory.h"
#include "tests/unit/unit.h"

#define AT(hour, minute, second) ((hour)*3600 + (minute)*60 + (second))

struct reading {
	const char *text;
	int value;
};

static void times_are_read_on_either_clock(void **state)
{
	static const struct reading cases[] = {
		{ "07:00", AT(7, 0, 0) },
		{ " 7:05 ", AT(7, 5, 0) },
		{ "23:59:59", AT(23, 59, 59) },
		{ "07:00:30.000", AT(7, 0, 30) },
		{ "7:00 PM", AT(19, 0, 0) },
		{ "7:00\u202Fp.m.", AT(19, 0, 0) },
		{ "7am", AT(7, 0, 0) },
		{ "12:30 AM", AT(0, 30, 0) },
		{ "12 pm", AT(12, 0, 0) },
		{ "13:00 PM", AT(13, 0, 0) },
		{ "7.30", AT(7, 30, 0) },
		{ "19h30", AT(19, 30, 0) },
		{ "19h", AT(19, 0, 0) },
		{ "0730", AT(7, 30, 0) },
		{ "Noon", AT(12, 0, 0) },
		{ "midnight", 0 },
		{ "", -1 },
		{ "7", -1 },
		{ "730", -1 },
		{ "0760", -1 },
		{ "7.5", -1 },
		{ "7:5", -1 },
		{ "24:00", -1 },
		{ "13:00 AM", -1 },
		{ "0:30 PM", -1 },
		{ "07:00Z", -1 },
		{ "07:00:00.05", -1 },
		{ "7:00 soon", -1 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		if (weekly_read_time(cases[i].text) != cases[i].value)
			fail_msg("\"%s\" is %d", cases[i].text, weekly_read_time(cases[i].text));
	}
}

static void days_are_read_singly_in_lists_and_in_ranges(void **state)
{
	static const struct reading cases[] = {
		{ "Monday", 0x01 },
		{ "tues.", 0x02 },
		{ "Th", 0x08 },
		{ "Sundays", 0x40 },
		{ "mon,wed; fri", 0x15 },
		{ "Sat and Sun", 0x60 },
		{ "mon-fri", 0x1F },
		{ "Mon. \u2013 Wed.", 0x07 },
		{ "tuesday to thursday", 0x0E },
		{ "mon..tue", 0x03 },
		{ "fri-mon", 0x71 },
		{ "weekdays", 0x1F },
		{ "Weekend, mon", 0x61 },
		{ "every day", 0x7F },
		{ "*", 0x7F },
		{ "", 0 },
		{ "s", 0 },
		{ "t", 0 },
		{ "1", 0 },
		{ "mon-", 0 },
		{ "mon-weekend", 0 },
		{ "monkey", 0 },
		{ "mon, not tue", 0 },
		{ "all but sun", 0 },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(cases); i++) {
		if ((int)weekly_read_days(cases[i].text) != cases[i].value)
			fail_msg("\"%s\" is %#x", cases[i].text, weekly_read_days(cases[i].text));
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(times_are_read_on_either_clock),
		cmocka_unit_test(days_are_read_singly_in_lists_and_in_ranges),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
