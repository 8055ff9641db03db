/* Times of day and days of the week, as people write them. */
#pragma once

#include "daemon/base/fields.h"
#include "daemon/show/automation/calendar.h"

/* The second of the day in "07:00", "7:00:30", "7pm", "noon" and the like; else -1. */
int weekly_read_time(const char *text);
/* The days in "Monday", "mon,wed", "fri-mon", "weekdays" and the like; else 0. */
unsigned weekly_read_days(const char *text);

/* Reads the keys "time" and "days". */
struct weekly_time weekly_read(struct fields *fields);
/* Those two keys, in their plain forms. */
json_t *weekly_to_json(struct weekly_time weekly);
