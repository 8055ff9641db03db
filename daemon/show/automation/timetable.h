/* The schedule's rules, and which of them are due. The time is passed in. */
#pragma once

#include "daemon/show/automation/calendar.h"
#include "daemon/show/automation/items.h"

#define TIMETABLE_NEVER INT64_MIN

enum {
	TIMETABLE_MAX_RULES = 128,
	/* A clock that is further behind the last firing is taken to be right. */
	TIMETABLE_SMALL_JUMP = 3 * 60 * 60,
};

/* Zeroed, it does nothing. */
struct actions {
	scene_name scene;
	bool sets_playlist, playlist;
	bool sets_on, on;
	bool sets_brightness;
	double brightness;
};

struct rule {
	struct weekly_time when;
	struct actions actions;
};

struct timetable {
	struct rule rules[TIMETABLE_MAX_RULES];
	size_t count;
	local_time fired;  /* the last time that rules fired, or TIMETABLE_NEVER */
	local_time looked; /* the last timetable_advance(), or TIMETABLE_NEVER */
};

/* Reads the key "rules", none of which has fired. @scenes is as for items_read(). */
void timetable_read(struct timetable *timetable, struct fields *fields, const json_t *scenes);
json_t *timetable_rules_to_json(const struct timetable *timetable);

/* Whether rules have come due by @now. They count as fired, and @due is what they add up to. */
bool timetable_advance(struct timetable *timetable, local_time now, struct actions *due);
/* When a rule is next due after @now, and its index. There must be rules. */
local_time timetable_next(const struct timetable *timetable, local_time now, size_t *index);
