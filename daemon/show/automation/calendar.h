/*
 * Local time as a number: the seconds since 1970 that a clock on the wall shows. Daylight saving
 * and a change of zone are then jumps like any other. Nothing here reads a clock.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef int64_t local_time;

enum {
	CALENDAR_DAY = 24 * 60 * 60,
	CALENDAR_WEEK = 7 * CALENDAR_DAY,
	CALENDAR_EVERY_DAY = 0x7F,
	CALENDAR_TEXT_SIZE = 32,
};

/* A time of day on some days of the week. */
struct weekly_time {
	int second;
	unsigned days; /* at least one; bit 0 is Monday */
};

/* The last time at or before @time that @weekly comes round, and the first one after @time. */
local_time calendar_previous(struct weekly_time weekly, local_time time);
local_time calendar_next(struct weekly_time weekly, local_time time);

/* These two go by the process's time zone. An instant is in seconds since 1970, UTC. */
local_time calendar_local(int64_t instant);
/* The first instant from @now on at which the clock shows @time or later, for some weeks ahead. */
int64_t calendar_reaches(local_time time, int64_t now);

/* As "2030-01-31T07:00:00". */
void calendar_format(local_time time, char text[CALENDAR_TEXT_SIZE]);
bool calendar_parse(const char *text, local_time *time);
