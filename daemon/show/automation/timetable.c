#include "daemon/show/automation/timetable.h"

#include <stdlib.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/show/automation/weekly_reader.h"

static void read_rule(void *item, struct fields *fields, const json_t *scenes)
{
	struct rule *rule = item;
	struct actions *actions = &rule->actions;

	rule->when = weekly_read(fields);
	items_read_scene(actions->scene, fields, scenes);
	actions->sets_playlist = fields_bool(fields, "playlist", &actions->playlist);
	actions->sets_on = fields_bool(fields, "on", &actions->on);
	actions->sets_brightness =
		fields_number(fields, "brightness", UNIT_PERCENT, 0, 100, &actions->brightness);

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
	json_t *object = weekly_to_json(rule->when);

	json_object_update_new(
		object,
		json_pack("{ss* so* so* so*}", "scene", *actions->scene ? actions->scene : NULL,
			  "playlist",
			  actions->sets_playlist ? json_boolean(actions->playlist) : NULL,
			  "brightness",
			  actions->sets_brightness ? json_tidy_number(actions->brightness) : NULL,
			  "on", actions->sets_on ? json_boolean(actions->on) : NULL));
	return object;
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
