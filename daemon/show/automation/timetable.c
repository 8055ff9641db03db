#include "daemon/show/automation/timetable.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

static const char *const day_names[] = { "mon", "tue", "wed", "thu", "fri", "sat", "sun" };

enum {
	DAY_COUNT = 7,
};

/* -1 unless @text is "HH:MM" or "HH:MM:SS". */
static int parse_time(const char *text)
{
	static const struct {
		int limit, seconds;
	} parts[] = { { 24, 3600 }, { 60, 60 }, { 60, 1 } };
	int second = 0;

	for (int i = 0; i < 3; i++, text += 3) {
		if (!isdigit((unsigned char)text[0]) || !isdigit((unsigned char)text[1]))
			break;

		int number = (text[0] - '0') * 10 + text[1] - '0';
		second += number * parts[i].seconds;
		if (number < parts[i].limit && i > 0 && !text[2])
			return second;
		if (number >= parts[i].limit || text[2] != ':')
			break;
	}
	return -1;
}

static int read_time(struct fields *fields)
{
	fields_require(fields, "time");

	const char *text = json_string_value(fields_value(fields, "time"));
	int second = text ? parse_time(text) : -1;

	if (second < 0 && fields_has(fields, "time"))
		fields_reject(fields, "time", "\"HH:MM\" or \"HH:MM:SS\", from 00:00 to 23:59:59");
	return second;
}

static unsigned day_bit(const json_t *name)
{
	for (unsigned day = 0; day < DAY_COUNT && json_is_string(name); day++) {
		if (strcasecmp(json_string_value(name), day_names[day]) == 0)
			return 1U << day;
	}
	return 0;
}

static unsigned read_days(struct fields *fields)
{
	const json_t *names = fields_array(fields, "days"), *name;
	unsigned days = 0;
	char found[96];
	size_t index;

	json_array_foreach(names, index, name) {
		days |= day_bit(name);
		if (day_bit(name))
			continue;
		json_describe_value(name, found, sizeof(found));
		fields_fail(fields, "days", "a day is mon, tue, wed, thu, fri, sat or sun, not %s",
			    found);
	}
	if (names && !days)
		fields_fail(fields, "days", "name at least one day, or leave it out for every day");
	return names ? days : CALENDAR_EVERY_DAY;
}

static void read_rule(void *item, struct fields *fields, const json_t *scenes)
{
	struct rule *rule = item;
	struct actions *actions = &rule->actions;

	rule->when.second = read_time(fields);
	rule->when.days = read_days(fields);
	items_read_scene(actions->scene, fields, scenes);
	actions->sets_playlist = fields_bool(fields, "playlist", &actions->playlist);
	actions->sets_on = fields_bool(fields, "on", &actions->on);
	actions->sets_brightness =
		fields_number(fields, "brightness", 0, 100, &actions->brightness);

	if (*actions->scene && actions->playlist)
		fields_fail(fields, NULL,
			    "a scene stops the playlist; give \"scene\" or \"playlist\": true");
	if (!*actions->scene && !actions->sets_playlist && !actions->sets_on &&
	    !actions->sets_brightness)
		fields_fail(
			fields, NULL,
			"it does nothing; give \"scene\", \"playlist\", \"brightness\" or \"on\"");
}

void timetable_read(struct timetable *timetable, struct fields *fields, const json_t *scenes)
{
	static const struct item_list list = { "rules", TIMETABLE_MAX_RULES, sizeof(struct rule),
					       read_rule };

	timetable->count = items_read(&list, timetable->rules, fields, scenes);
	timetable->fired = timetable->looked = TIMETABLE_NEVER;
}

static json_t *rule_to_json(const struct rule *rule)
{
	const struct actions *actions = &rule->actions;
	int second = rule->when.second;
	json_t *days = json_array();
	char time[32];

	snprintf(time, sizeof(time), "%02d:%02d:%02d", second / 3600, second / 60 % 60,
		 second % 60);
	if (second % 60 == 0)
		time[strlen("HH:MM")] = '\0';
	for (unsigned day = 0; day < DAY_COUNT; day++) {
		if (rule->when.days & 1U << day)
			json_array_append_new(days, json_string(day_names[day]));
	}
	return json_pack("{ss so ss* so* so* so*}", "time", time, "days", days, "scene",
			 *actions->scene ? actions->scene : NULL, "playlist",
			 actions->sets_playlist ? json_boolean(actions->playlist) : NULL,
			 "brightness",
			 actions->sets_brightness ? json_tidy_number(actions->brightness) : NULL,
			 "on", actions->sets_on ? json_boolean(actions->on) : NULL);
}

json_t *timetable_rules_to_json(const struct timetable *timetable)
{
	json_t *rules = json_array();

	for (size_t i = 0; i < timetable->count; i++)
		json_array_append_new(rules, rule_to_json(&timetable->rules[i]));
	return rules;
}

static void add_actions(struct actions *sum, const struct actions *later)
{
	if (*later->scene || later->playlist)
		memcpy(sum->scene, later->scene, sizeof(sum->scene));
	if (*later->scene || later->sets_playlist) {
		sum->sets_playlist = true;
		sum->playlist = later->playlist;
	}
	if (later->sets_on) {
		sum->sets_on = true;
		sum->on = later->on;
	}
	if (later->sets_brightness) {
		sum->sets_brightness = true;
		sum->brightness = later->brightness;
	}
}

/*
 * Rules up to this time have fired already. If the last firing lies far ahead, the clock has gone
 * back. The firing is then ignored, but it is kept in case the clock is put right.
 */
static local_time done_until(const struct timetable *timetable, local_time now)
{
	if (timetable->fired <= now + TIMETABLE_SMALL_JUMP)
		return timetable->fired;
	return timetable->looked == TIMETABLE_NEVER ? now : MIN(timetable->looked, now);
}

struct firing {
	local_time time;
	size_t rule;
};

static int compare_firings(const void *left, const void *right)
{
	const struct firing *a = left, *b = right;

	if (a->time != b->time)
		return a->time < b->time ? -1 : 1;
	return (a->rule > b->rule) - (a->rule < b->rule);
}

bool timetable_advance(struct timetable *timetable, local_time now, struct actions *due)
{
	struct firing firings[TIMETABLE_MAX_RULES];
	local_time since = done_until(timetable, now);
	size_t count = 0;

	for (size_t i = 0; i < timetable->count; i++) {
		local_time time = calendar_previous(timetable->rules[i].when, now);

		if (time > since)
			firings[count++] = (struct firing){ time, i };
	}
	qsort(firings, count, sizeof(*firings), compare_firings);

	*due = (struct actions){ 0 };
	for (size_t i = 0; i < count; i++)
		add_actions(due, &timetable->rules[firings[i].rule].actions);
	timetable->looked = now;
	if (count > 0)
		timetable->fired = now;
	return count > 0;
}

local_time timetable_next(const struct timetable *timetable, local_time now, size_t *index)
{
	local_time since = MAX(now, done_until(timetable, now)), soonest = INT64_MAX;

	for (size_t i = 0; i < timetable->count; i++) {
		local_time time = calendar_next(timetable->rules[i].when, since);

		if (time < soonest) {
			soonest = time;
			*index = i;
		}
	}
	return soonest;
}
