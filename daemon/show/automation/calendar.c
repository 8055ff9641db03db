#include "daemon/show/automation/calendar.h"

#include <assert.h>
#include <sys/param.h>
#include <time.h>

#define TIME_FORMAT "%Y-%m-%dT%H:%M:%S"

enum {
	FIRST_MONDAY = 4 * CALENDAR_DAY,
};

static int64_t modulo(int64_t number, int64_t divisor)
{
	return (number % divisor + divisor) % divisor;
}

static local_time walk_to_day(struct weekly_time weekly, local_time time, int step)
{
	assert(weekly.days & CALENDAR_EVERY_DAY);
	while (!(weekly.days & 1U << modulo(time - FIRST_MONDAY, CALENDAR_WEEK) / CALENDAR_DAY))
		time += step;
	return time;
}

static local_time previous_on_any_day(struct weekly_time weekly, local_time time)
{
	return time - modulo(time - weekly.second, CALENDAR_DAY);
}

local_time calendar_previous(struct weekly_time weekly, local_time time)
{
	return walk_to_day(weekly, previous_on_any_day(weekly, time), -CALENDAR_DAY);
}

local_time calendar_next(struct weekly_time weekly, local_time time)
{
	return walk_to_day(weekly, previous_on_any_day(weekly, time) + CALENDAR_DAY, CALENDAR_DAY);
}

static int64_t offset_at(int64_t instant)
{
	time_t time = (time_t)instant;
	struct tm parts;

	return localtime_r(&time, &parts) ? parts.tm_gmtoff : 0;
}

local_time calendar_local(int64_t instant)
{
	return instant + offset_at(instant);
}

int64_t calendar_reaches(local_time time, int64_t now)
{
	int64_t offset = offset_at(now);
	int64_t before = now, after = MAX(now, time - offset);

	if (offset_at(after) == offset)
		return after;
	/* The offset changes on the way: find when. */
	while (after - before > 1) {
		int64_t middle = before + (after - before) / 2;

		if (offset_at(middle) == offset)
			before = middle;
		else
			after = middle;
	}
	return MAX(after, time - offset_at(after));
}

void calendar_format(local_time time, char text[CALENDAR_TEXT_SIZE])
{
	time_t seconds = (time_t)time;
	struct tm parts = { 0 };

	gmtime_r(&seconds, &parts);
	strftime(text, CALENDAR_TEXT_SIZE, TIME_FORMAT, &parts);
}

bool calendar_parse(const char *text, local_time *time)
{
	struct tm parts = { 0 };
	const char *end = strptime(text, TIME_FORMAT, &parts);

	if (!end)
		end = strptime(text, "%Y-%m-%d %H:%M:%S", &parts);
	if (!end || *end)
		return false;
	*time = timegm(&parts);
	return true;
}
