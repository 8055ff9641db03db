#include "daemon/show/automation/schedule.h"

#include <string.h>
#include <sys/param.h>
#include <time.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/show/automation/clock_alarm.h"
#include "daemon/show/automation/timetable.h"

#define DOCUMENT "schedule"

enum {
	ZONE_CHECK_SECONDS = 120, /* nothing announces a change of zone */
};

struct schedule {
	struct sign *sign;
	struct store *store;
	struct scenes *scenes;
	struct playlist *playlist;
	struct timetable timetable; /* as in the document */
	struct clock_alarm alarm;
	struct change_request alarm_turn;
	bool closed;

	/* While the schedule works on a change, of which there is only one at a time. */
	struct change *change;
	struct actions due;
	store_done_fn *done;
	void *context;
};

static int64_t read_clock(void)
{
	tzset();
	return moment_now().unix_ms / 1000;
}

static json_t *time_to_json(local_time time)
{
	char text[CALENDAR_TEXT_SIZE];

	if (time == TIMETABLE_NEVER)
		return json_null();
	calendar_format(time, text);
	return json_string(text);
}

static json_t *make_document(const struct timetable *timetable)
{
	if (timetable->count == 0)
		return NULL;
	return json_pack("{so so}", "rules", timetable_rules_to_json(timetable), "last_fired",
			 time_to_json(timetable->fired));
}

/* No document is a timetable with no rules. */
static bool read_document(struct timetable *timetable, const json_t *document,
			  struct problem *problem)
{
	struct fields fields;
	const char *fired;

	timetable->count = 0;
	if (!document)
		return true;
	fields_begin(&fields, document, "", problem);
	timetable_read(timetable, &fields, NULL);
	if (!fields_null(&fields, "last_fired") && fields_name(&fields, "last_fired", &fired) &&
	    !calendar_parse(fired, &timetable->fired))
		fields_reject(&fields, "last_fired", "a time such as \"2030-01-31T07:00:00\"");
	return fields_end(&fields);
}

static bool check_document(const json_t *document, struct problem *problem)
{
	struct timetable timetable;

	return read_document(&timetable, document, problem);
}

static void follow_document(struct schedule *schedule)
{
	struct problem checked_before;

	read_document(&schedule->timetable, store_get(schedule->store, DOCUMENT), &checked_before);
}

/* It is the last effect, so that a rule's brightness wins over its scene's. */
static void apply_settings(void *context, bool committed)
{
	const struct schedule *schedule = context;
	const struct actions *actions = &schedule->due;
	struct sign *sign = schedule->sign;
	struct settings settings = *sign_settings(sign);

	if (actions->sets_on)
		settings.on = actions->on;
	if (actions->sets_brightness)
		settings.brightness = actions->brightness;
	if (actions->sets_on || actions->sets_brightness)
		sign_set_settings(sign, &settings);
}

static void set_alarm(struct schedule *schedule, int64_t now)
{
	int64_t instant = 0;
	size_t index;

	if (schedule->timetable.count > 0) {
		local_time next = timetable_next(&schedule->timetable, calendar_local(now), &index);

		instant = MIN(calendar_reaches(next, now), now + ZONE_CHECK_SECONDS);
	}
	clock_alarm_set(&schedule->alarm, instant);
}

/*
 * The time of the firing is stored after the rule's effects. A power cut between the two only makes
 * the rule fire again. That cannot undo a later change, since its write takes this document along.
 */
static void on_fired(void *context, const struct problem *problem)
{
	struct schedule *schedule = context;

	store_put_later(schedule->store, DOCUMENT, make_document(&schedule->timetable),
			STORE_DELAY_MS);
	sign_notify(schedule->sign, SIGN_SCHEDULE, 0);
	schedule->done(schedule->context, NULL);
}

/* A full disk is no reason to show the wrong scene all day. */
static void on_actions_staged(void *context, const struct problem *problem)
{
	struct schedule *schedule = context;

	change_add_effect(schedule->change, apply_settings, schedule);
	change_commit_anyway(schedule->change, on_fired, schedule);
}

static void on_scene_staged(void *context, const struct problem *problem)
{
	struct schedule *schedule = context;

	if (!problem) {
		on_actions_staged(schedule, NULL);
		return;
	}
	log_warning("the schedule cannot show scene %s: %s", schedule->due.scene, problem->detail);
	playlist_set_running(schedule->playlist, schedule->change, false, on_actions_staged,
			     schedule);
}

/* Fires the rules that are due, as part of schedule.change, and then calls schedule.done. */
static void catch_up(struct schedule *schedule)
{
	const struct actions *due = &schedule->due;
	int64_t now = read_clock();
	bool fires = !schedule->closed &&
		     timetable_advance(&schedule->timetable, calendar_local(now), &schedule->due);

	set_alarm(schedule, now);
	if (!fires) {
		schedule->done(schedule->context, NULL);
		return;
	}
	if (*due->scene)
		playlist_yield_to_scene(schedule->playlist, schedule->change, due->scene,
					on_scene_staged, schedule);
	else if (due->sets_playlist)
		playlist_set_running(schedule->playlist, schedule->change, due->playlist,
				     on_actions_staged, schedule);
	else
		on_actions_staged(schedule, NULL);
}

static void join_change(struct schedule *schedule, struct change *change, store_done_fn *done,
			void *context)
{
	schedule->change = change;
	schedule->done = done;
	schedule->context = context;
}

static void on_alarm_turn(struct change_request *request, struct change *change)
{
	struct schedule *schedule = CONTAINER_OF(request, struct schedule, alarm_turn);

	join_change(schedule, change, change_end_when_done, change);
	catch_up(schedule);
}

static void on_alarm(struct clock_alarm *alarm)
{
	struct schedule *schedule = CONTAINER_OF(alarm, struct schedule, alarm);

	change_request(schedule->store, &schedule->alarm_turn);
}

static void on_rules_stored(void *context, const struct problem *problem)
{
	struct schedule *schedule = context;

	if (problem) {
		schedule->done(schedule->context, problem);
		return;
	}
	follow_document(schedule);
	sign_notify(schedule->sign, SIGN_SCHEDULE, 0);
	catch_up(schedule);
}

/* Takes over @document. */
static void store_rules(struct schedule *schedule, struct change *change, json_t *document,
			store_done_fn *done, void *context)
{
	join_change(schedule, change, done, context);
	change_stage(change, DOCUMENT, document);
	change_commit(change, on_rules_stored, schedule);
}

bool schedule_change(struct schedule *schedule, struct change *change, struct fields *fields,
		     store_done_fn *done, void *context)
{
	/* These are only in answers. They are passed over, so that an answer can be sent back. */
	static const char *const answer_keys[] = { "next", "now", "zone" };
	json_t *scenes = scenes_names(schedule->scenes);
	struct timetable timetable;

	timetable_read(&timetable, fields, scenes);
	json_decref(scenes);
	for (size_t i = 0; i < ARRAY_LENGTH(answer_keys); i++)
		fields_value(fields, answer_keys[i]);
	if (!fields_end(fields))
		return false;
	store_rules(schedule, change, make_document(&timetable), done, context);
	return true;
}

void schedule_clear(struct schedule *schedule, struct change *change, store_done_fn *done,
		    void *context)
{
	store_rules(schedule, change, NULL, done, context);
}

struct schedule *schedule_open(struct sign *sign, struct store *store, struct scenes *scenes,
			       struct playlist *playlist)
{
	struct schedule *schedule = memory_new(1, sizeof(*schedule));

	schedule->sign = sign;
	schedule->store = store;
	schedule->scenes = scenes;
	schedule->playlist = playlist;
	schedule->alarm_turn.begin = on_alarm_turn;
	store_hold(store, DOCUMENT, check_document);
	follow_document(schedule);
	clock_alarm_init(&schedule->alarm, sign_loop(sign), on_alarm);
	on_alarm(&schedule->alarm);
	return schedule;
}

void schedule_reload(struct schedule *schedule)
{
	on_alarm(&schedule->alarm);
	sign_notify(schedule->sign, SIGN_SCHEDULE, 0);
}

void schedule_reopen(struct schedule *schedule)
{
	follow_document(schedule);
	schedule_reload(schedule);
}

void schedule_close(struct schedule *schedule)
{
	schedule->closed = true;
	clock_alarm_close(&schedule->alarm);
}

void schedule_free(struct schedule *schedule)
{
	free(schedule);
}

bool schedule_uses(const struct schedule *schedule, const char *scene)
{
	for (size_t i = 0; i < schedule->timetable.count; i++) {
		if (strcmp(schedule->timetable.rules[i].actions.scene, scene) == 0)
			return true;
	}
	return false;
}

static json_t *describe_next(const struct timetable *timetable, int64_t now)
{
	size_t index = 0;

	if (timetable->count == 0)
		return json_null();

	int64_t instant =
		calendar_reaches(timetable_next(timetable, calendar_local(now), &index), now);
	return json_pack("{si so sI}", "rule", (int)index, "at",
			 time_to_json(calendar_local(instant)), "in_seconds",
			 (json_int_t)(instant - now));
}

json_t *schedule_describe(const struct schedule *schedule)
{
	time_t now = (time_t)read_clock();
	struct tm parts = { 0 };

	localtime_r(&now, &parts);
	return json_pack(
		"{so so so s{so si}}", "rules", timetable_rules_to_json(&schedule->timetable),
		"next", describe_next(&schedule->timetable, now), "now",
		time_to_json(calendar_local(now)), "zone", "name", json_text_or_null(parts.tm_zone),
		"utc_offset_minutes", (int)(parts.tm_gmtoff / 60));
}
