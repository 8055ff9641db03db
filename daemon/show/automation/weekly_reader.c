#include "daemon/show/automation/weekly_reader.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/spelling.h"

#define DIGITS "0123456789"
#define LETTERS "abcdefghijklmnopqrstuvwxyz"

enum {
	DAY_COUNT = 7,
	WEEKDAYS = 0x1F,
	WEEKEND = 0x60,
	HOUR = 3600,
	NOON = 12 * HOUR,
};

/* Any start of one will do that is not another's too. */
static const char *const day_names[DAY_COUNT] = { "mondays", "tuesdays",  "wednesdays", "thursdays",
						  "fridays", "saturdays", "sundays" };

static int take_digits(const char **at, size_t count)
{
	int number = 0;

	while (count-- > 0)
		number = number * 10 + *(*at)++ - '0';
	return number;
}

/* The minutes or seconds after one of @marks. -1 if they are not there. */
static int take_sixtieths(const char **at, const char *marks)
{
	if (!**at || !strchr(marks, **at) || strspn(*at + 1, DIGITS) != 2 || (*at)[1] > '5')
		return -1;
	++*at;
	return take_digits(at, 2);
}

static bool is_half(const char *text, char letter)
{
	static const char *const endings[] = { "", "m", ".m", ".m.", ". m.", "m." };

	for (size_t i = 0; *text == letter && i < ARRAY_LENGTH(endings); i++) {
		if (strcmp(text + 1, endings[i]) == 0)
			return true;
	}
	return false;
}

/* @rest follows the figures. An hour alone needs it, since "7" could be either 7 o'clock. */
static int place_in_day(int hour, int seconds, bool is_hour_alone, const char *rest)
{
	if (hour >= 24)
		return -1;
	if (is_half(rest, 'a'))
		return hour <= 12 ? hour % 12 * HOUR + seconds : -1;
	if (is_half(rest, 'p'))
		return hour > 0 ? NOON + hour % 12 * HOUR + seconds : -1;
	return strcmp(rest, "h") == 0 || (!*rest && !is_hour_alone) ? hour * HOUR + seconds : -1;
}

int weekly_read_time(const char *text)
{
	char folded[SPELLING_SIZE];

	if (!spelling_fold(text, folded))
		return -1;
	if (strcmp(folded, "midnight") == 0)
		return 0;
	if (strcmp(folded, "noon") == 0 || strcmp(folded, "midday") == 0)
		return NOON;

	const char *at = folded;
	size_t digits = strspn(at, DIGITS);
	bool is_compact = digits == strlen("HHMM") && at[2] <= '5';

	if (digits != 1 && digits != 2 && !is_compact)
		return -1;

	int hour = take_digits(&at, is_compact ? 2 : digits);
	int minute = is_compact ? take_digits(&at, 2) : take_sixtieths(&at, ":.h");
	int second = minute < 0 ? -1 : take_sixtieths(&at, ":");

	if (second >= 0 && at[0] == '.' && at[1] == '0')
		at += 1 + strspn(at + 1, "0");
	return place_in_day(hour, (minute < 0 ? 0 : minute * 60) + (second < 0 ? 0 : second),
			    minute < 0, at + strspn(at, " "));
}

static bool word_is(const char *word, size_t length, const char *other)
{
	return length == strlen(other) && strncmp(word, other, length) == 0;
}

/* Its index from Monday, or -1. */
static int day_of(const char *word, size_t length)
{
	for (int day = 0; day < DAY_COUNT && length >= 2; day++) {
		if (strncmp(word, day_names[day], length) == 0)
			return day;
	}
	return word_is(word, length, "weds") ? 2 : -1;
}

static unsigned group_of(const char *word, size_t length)
{
	static const struct {
		const char *name;
		unsigned days;
	} groups[] = {
		{ "weekday", WEEKDAYS },         { "weekdays", WEEKDAYS },
		{ "workday", WEEKDAYS },         { "workdays", WEEKDAYS },
		{ "weekend", WEEKEND },          { "weekends", WEEKEND },
		{ "daily", CALENDAR_EVERY_DAY }, { "everyday", CALENDAR_EVERY_DAY },
		{ "all", CALENDAR_EVERY_DAY },
	};

	for (size_t i = 0; i < ARRAY_LENGTH(groups); i++) {
		if (word_is(word, length, groups[i].name))
			return groups[i].days;
	}
	return 0;
}

static bool skip(const char **at, const char *start)
{
	bool is_there = strncmp(*at, start, strlen(start)) == 0;

	*at += is_there ? strlen(start) : 0;
	return is_there;
}

/* Moves *@at past a day's name, and the dot of an abbreviation. */
static int take_day(const char **at)
{
	size_t length = strspn(*at, LETTERS);
	int day = day_of(*at, length);

	*at += length;
	*at += (*at)[0] == '.' && (*at)[1] != '.';
	*at += **at == ' ';
	return day;
}

/* A group, a day, or a range of days, which may go round the week's end. 0 if it is none. */
static unsigned take_days(const char **at)
{
	size_t length = strspn(*at, LETTERS);
	unsigned days = group_of(*at, length);

	if (days) {
		*at += length;
		return days;
	}

	int day = take_day(at), last = day;

	if (skip(at, "-") || skip(at, "..") || skip(at, "to ") || skip(at, "through ")) {
		skip(at, " ");
		last = take_day(at);
	}
	if (day < 0 || last < 0)
		return 0;
	for (; day != last; day = (day + 1) % DAY_COUNT)
		days |= 1U << day;
	return days | 1U << last;
}

unsigned weekly_read_days(const char *text)
{
	char folded[SPELLING_SIZE];
	unsigned days = 0;

	if (!spelling_fold(text, folded))
		return 0;
	if (strcmp(folded, "*") == 0 || strcmp(folded, "every day") == 0)
		return CALENDAR_EVERY_DAY;
	for (const char *at = folded; *at;) {
		unsigned more = take_days(&at);

		if (!more)
			return 0;
		days |= more;
		at += strspn(at, " ,;/+&");
		skip(&at, "and ");
	}
	return days;
}

static int read_time(struct fields *fields)
{
	const json_t *given = fields_value(fields, "time");
	int second = weekly_read_time(json_string_value(given));
	double hour = quantity_from_json(given, UNIT_NONE).number;
	char meanings[32];

	if (!fields_require(fields, "time") || second >= 0)
		return second;
	if (hour >= 1 && hour <= 12 && hour == (int)hour) {
		snprintf(meanings, sizeof(meanings), "\"%02d:00\" or \"%02d:00\"", (int)hour % 12,
			 (int)hour % 12 + 12);
		fields_doubt(fields, "time", meanings);
	}
	fields_reject(
		fields, "time",
		"\"HH:MM\" or \"HH:MM:SS\", from 00:00 to 23:59:59, or a time such as \"7 PM\"");
	return -1;
}

static void refuse_day(struct fields *fields, const json_t *name)
{
	double number = quantity_from_json(name, UNIT_NONE).number;
	char found[96];

	json_describe_value(name, found, sizeof(found));
	if (number >= 0 && number <= DAY_COUNT)
		fields_fail(fields, "days",
			    "%s has two meanings, since weeks are counted from Sunday or from "
			    "Monday; name the day, such as \"mon\"",
			    found);
	fields_fail(fields, "days",
		    "a day is mon, tue, wed, thu, fri, sat or sun, a range such as \"mon-fri\", "
		    "\"weekdays\" or \"weekends\", not %s",
		    found);
}

static unsigned read_days(struct fields *fields)
{
	const json_t *names = fields_list(fields, "days"), *name;
	unsigned days = 0;
	size_t index;

	json_array_foreach(names, index, name) {
		unsigned more = weekly_read_days(json_string_value(name));

		if (!more)
			refuse_day(fields, name);
		days |= more;
	}
	if (names && !days)
		fields_fail(fields, "days", "name at least one day, or leave it out for every day");
	return names ? days : CALENDAR_EVERY_DAY;
}

struct weekly_time weekly_read(struct fields *fields)
{
	struct weekly_time weekly = { .second = read_time(fields) };

	weekly.days = read_days(fields);
	return weekly;
}

json_t *weekly_to_json(struct weekly_time weekly)
{
	int second = weekly.second;
	json_t *days = json_array();
	char time[32];

	snprintf(time, sizeof(time), "%02d:%02d:%02d", second / HOUR, second / 60 % 60,
		 second % 60);
	if (second % 60 == 0)
		time[strlen("HH:MM")] = '\0';
	for (unsigned day = 0; day < DAY_COUNT; day++) {
		if (weekly.days & 1U << day)
			json_array_append_new(days, json_stringn(day_names[day], strlen("mon")));
	}
	return json_pack("{ss so}", "time", time, "days", days);
}
