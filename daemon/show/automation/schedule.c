#include "daemon/show/automation/schedule.h"

#include <assert.h>
#include <string.h>
#include <sys/param.h>
#include <time.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/show/automation/clock_alarm.h"
#include "daemon/show/automation/timetable.h"
#include "daemon/show/scenes/stored_settings.h"

#define DOCUMENT "schedule"

enum {
	ZONE_CHECK_SECONDS = 120, /* nothing announces a change of zone */
};

struct schedule {
	struct state *state;
	struct playlist *playlist;
	struct timetable *timetable;
	struct clock_alarm alarm;
	bool closed;

	struct timetable *proposed; /* on its way to the disk */
	struct waiter proposer;

	/* A firing is stored after its effects, so that a power cut between them loses no rule. */
	bool firing_unstored;
	unsigned scenes_under_way;
	uv_timer_t settings_wait;
};

struct showing {
	struct schedule *schedule;
	scene_name scene;
	enum scene_memory memory;
	struct waiter waiter;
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

static void on_firing_stored(void *context, const struct problem *problem)
{
	struct schedule *schedule = context;

	schedule->firing_unstored |= problem != NULL;
}

static void store_firing_if_ready(struct schedule *schedule)
{
	if (!schedule->firing_unstored || schedule->proposed || schedule->scenes_under_way > 0 ||
	    uv_is_active((uv_handle_t *)&schedule->settings_wait))
		return;
	schedule->firing_unstored = false;
	store_write(state_store(schedule->state), DOCUMENT, make_document(schedule->timetable),
		    on_firing_stored, schedule);
}

static void on_settings_stored(uv_timer_t *timer)
{
	store_firing_if_ready(timer->data);
}

static void on_shown(void *context, const struct problem *problem)
{
	struct showing *showing = context;
	struct schedule *schedule = showing->schedule;

	/* A full disk is no reason to show the wrong scene all day. */
	if (problem && problem->kind == PROBLEM_STORAGE && showing->memory == SCENE_REMEMBER) {
		showing->memory = SCENE_PASSING;
		state_show_scene(schedule->state, showing->scene, SCENE_PASSING, on_shown, showing);
		return;
	}
	if (problem)
		log_warning("the schedule cannot show scene %s: %s", showing->scene,
			    problem->detail);
	schedule->scenes_under_way--;
	store_firing_if_ready(schedule);
	waiter_tell(showing->waiter, NULL);
	free(showing);
}

static void show(struct schedule *schedule, const char *scene, struct waiter waiter)
{
	struct showing *showing = memory_new(1, sizeof(*showing));

	*showing = (struct showing){ schedule, "", SCENE_REMEMBER, waiter };
	snprintf(showing->scene, sizeof(showing->scene), "%s", scene);
	schedule->scenes_under_way++;
	state_show_scene(schedule->state, scene, SCENE_REMEMBER, on_shown, showing);
}

static void apply_settings(struct schedule *schedule, const struct actions *actions)
{
	struct sign *sign = state_sign(schedule->state);
	struct settings settings = *sign_settings(sign);

	if (!actions->sets_on && !actions->sets_brightness)
		return;
	if (actions->sets_on)
		settings.on = actions->on;
	if (actions->sets_brightness)
		settings.brightness = actions->brightness;
	sign_set_settings(sign, &settings);
	if (!uv_is_active((uv_handle_t *)&schedule->settings_wait))
		uv_timer_start(&schedule->settings_wait, on_settings_stored,
			       STORED_SETTINGS_DELAY_MS, 0);
}

static void set_alarm(struct schedule *schedule, int64_t now)
{
	int64_t instant = 0;
	size_t index;

	if (schedule->timetable->count > 0) {
		local_time next = timetable_next(schedule->timetable, calendar_local(now), &index);

		instant = MIN(calendar_reaches(next, now), now + ZONE_CHECK_SECONDS);
	}
	clock_alarm_set(&schedule->alarm, instant);
}

/* Fires what is due, and tells @waiter once that shows. */
static void catch_up(struct schedule *schedule, struct waiter waiter)
{
	int64_t now = read_clock();
	struct actions due = { 0 };
	bool fires = !schedule->closed &&
		     timetable_advance(schedule->timetable, calendar_local(now), &due);

	schedule->firing_unstored |= fires;
	apply_settings(schedule, &due);
	if (due.sets_playlist)
		playlist_set_running(schedule->playlist, due.playlist);
	if (*due.scene)
		show(schedule, due.scene, waiter);
	store_firing_if_ready(schedule);
	set_alarm(schedule, now);
	if (fires || waiter.done)
		sign_notify(state_sign(schedule->state), SIGN_SCHEDULE, 0);
	if (!*due.scene)
		waiter_tell(waiter, NULL);
}

static void on_alarm(struct clock_alarm *alarm)
{
	struct schedule *schedule = CONTAINER_OF(alarm, struct schedule, alarm);

	if (!schedule->proposed)
		catch_up(schedule, (struct waiter){ 0 });
}

static void on_proposal_stored(void *context, const struct problem *problem)
{
	struct schedule *schedule = context;
	struct timetable *proposed = schedule->proposed;

	schedule->proposed = NULL;
	if (problem) {
		free(proposed);
		catch_up(schedule, (struct waiter){ 0 });
		waiter_tell(schedule->proposer, problem);
		return;
	}
	free(schedule->timetable);
	schedule->timetable = proposed;
	schedule->firing_unstored = false;
	catch_up(schedule, schedule->proposer);
}

static void propose(struct schedule *schedule, struct timetable *timetable, struct waiter waiter)
{
	assert(!schedule->proposed);
	schedule->proposed = timetable;
	schedule->proposer = waiter;
	store_write(state_store(schedule->state), DOCUMENT, make_document(timetable),
		    on_proposal_stored, schedule);
}

bool schedule_change(struct schedule *schedule, struct fields *fields, store_done_fn *done,
		     void *context)
{
	static const char *const answer_keys[] = { "next", "now", "zone" };
	struct timetable *timetable = memory_new(1, sizeof(*timetable));
	json_t *scenes = state_scene_names(schedule->state);

	timetable_read(timetable, fields, scenes);
	json_decref(scenes);
	for (size_t i = 0; i < ARRAY_LENGTH(answer_keys); i++)
		fields_value(fields, answer_keys[i]);
	if (!fields_end(fields)) {
		free(timetable);
		return false;
	}
	propose(schedule, timetable, (struct waiter){ done, context });
	return true;
}

void schedule_clear(struct schedule *schedule, store_done_fn *done, void *context)
{
	propose(schedule, memory_new(1, sizeof(struct timetable)),
		(struct waiter){ done, context });
}

static void read_stored(struct timetable *timetable, struct store *store)
{
	json_t *document = store_read(store, DOCUMENT);
	struct problem problem;
	struct fields fields;
	const char *fired;

	if (!document)
		return;
	fields_begin(&fields, document, "", &problem);
	timetable_read(timetable, &fields, NULL);
	if (!fields_null(&fields, "last_fired") && fields_text(&fields, "last_fired", &fired) &&
	    !calendar_parse(fired, &timetable->fired))
		fields_reject(&fields, "last_fired", "a time such as \"2030-01-31T07:00:00\"");
	if (!fields_end(&fields)) {
		timetable->count = 0;
		store_set_aside(store, DOCUMENT, &problem);
	}
	json_decref(document);
}

struct schedule *schedule_open(struct state *state, struct playlist *playlist)
{
	struct schedule *schedule = memory_new(1, sizeof(*schedule));
	uv_loop_t *loop = sign_loop(state_sign(state));

	schedule->state = state;
	schedule->playlist = playlist;
	schedule->timetable = memory_new(1, sizeof(*schedule->timetable));
	read_stored(schedule->timetable, state_store(state));

	uv_timer_init(loop, &schedule->settings_wait);
	uv_unref((uv_handle_t *)&schedule->settings_wait);
	schedule->settings_wait.data = schedule;
	clock_alarm_init(&schedule->alarm, loop, on_alarm);
	catch_up(schedule, (struct waiter){ 0 });
	return schedule;
}

void schedule_close(struct schedule *schedule)
{
	schedule->closed = true;
	clock_alarm_close(&schedule->alarm);
	uv_close((uv_handle_t *)&schedule->settings_wait, NULL);
	store_firing_if_ready(schedule);
}

void schedule_free(struct schedule *schedule)
{
	free(schedule->timetable);
	free(schedule);
}

bool schedule_uses(const struct schedule *schedule, const char *scene)
{
	for (size_t i = 0; i < schedule->timetable->count; i++) {
		if (strcmp(schedule->timetable->rules[i].actions.scene, scene) == 0)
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
		"{so so so s{so si}}", "rules", timetable_rules_to_json(schedule->timetable),
		"next", describe_next(schedule->timetable, now), "now",
		time_to_json(calendar_local(now)), "zone", "name", json_text_or_null(parts.tm_zone),
		"utc_offset_minutes", (int)(parts.tm_gmtoff / 60));
}
