#include "daemon/show/automation/playlist.h"

#include <string.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/show/automation/lineup.h"

#define DOCUMENT "playlist"

enum {
	RETRY_MS = 5000, /* when no scene at all can be shown */
};

struct playlist {
	struct sign *sign;
	struct store *store;
	struct stored_layers *layers;
	struct stored_messages *messages;
	struct scenes *scenes;
	struct lineup lineup; /* as in the document */

	uv_timer_t timer;
	struct change_request turn;
	bool turn_is_due; /* false if the playlist was rewound while the turn waited */
	size_t current, next;
	scene_name shown; /* last, since the playlist was rewound */
	size_t failures;  /* in a row */
	bool reported[LINEUP_MAX_ENTRIES];

	/* While the playlist works on a change, of which there is only one at a time. */
	struct change *change;
	bool shows_first; /* the change shows the first scene of a new lineup */
	size_t skips_to;  /* or else it shows this entry's */
	store_done_fn *staged;
	void *context;
};

static void announce(const struct playlist *playlist)
{
	sign_notify(playlist->sign, SIGN_PLAYLIST, 0);
}

static bool is_closed(const struct playlist *playlist)
{
	return uv_is_closing((const uv_handle_t *)&playlist->timer);
}

static void on_timer(uv_timer_t *timer)
{
	struct playlist *playlist = timer->data;

	playlist->turn_is_due = true;
	change_request(playlist->store, &playlist->turn);
}

static void wait_for_turn(struct playlist *playlist, uint64_t ms)
{
	if (!is_closed(playlist))
		uv_timer_start(&playlist->timer, on_timer, ms, 0);
}

static const struct lineup_entry *advance(struct playlist *playlist)
{
	playlist->current = playlist->next;
	playlist->next = (playlist->current + 1) % playlist->lineup.count;
	return &playlist->lineup.entries[playlist->current];
}

/* For when the sign has the current entry's scene. */
static void stay(struct playlist *playlist)
{
	const struct lineup_entry *entry = &playlist->lineup.entries[playlist->current];

	memcpy(playlist->shown, entry->scene, sizeof(playlist->shown));
	playlist->failures = 0;
	playlist->reported[playlist->current] = false;
	if (playlist->lineup.count > 1)
		wait_for_turn(playlist, entry->ms);
	announce(playlist);
}

static void pass_over(struct playlist *playlist, const struct problem *problem)
{
	if (!playlist->reported[playlist->current])
		log_warning("the playlist skips scene %s: %s",
			    playlist->lineup.entries[playlist->current].scene, problem->detail);
	playlist->reported[playlist->current] = true;
	playlist->failures = (playlist->failures + 1) % playlist->lineup.count;
	wait_for_turn(playlist, playlist->failures == 0 ? RETRY_MS : 0);
}

static void apply_turn(void *playlist, bool committed)
{
	if (committed)
		stay(playlist);
}

static void on_turn_staged(void *context, const struct problem *problem)
{
	struct playlist *playlist = context;

	if (problem) {
		pass_over(playlist, problem);
		change_end(playlist->change);
		return;
	}
	change_add_effect(playlist->change, apply_turn, playlist);
	change_commit_anyway(playlist->change, change_end_when_done, playlist->change);
}

static void take_turn(struct change_request *request, struct change *change)
{
	struct playlist *playlist = CONTAINER_OF(request, struct playlist, turn);

	if (!playlist->turn_is_due || is_closed(playlist)) {
		change_end(change);
		return;
	}

	const char *scene = advance(playlist)->scene;

	playlist->turn_is_due = false;
	playlist->change = change;
	/* Showing the same scene again would restart its animations. */
	if (strcmp(scene, playlist->shown) == 0 && scenes_current(playlist->scenes))
		on_turn_staged(playlist, NULL);
	else
		scenes_show(playlist->scenes, change, scene, SCENE_PASSING, on_turn_staged,
			    playlist);
}

/* No document is an empty lineup. */
static bool read_document(struct lineup *lineup, const json_t *document, struct problem *problem)
{
	struct fields fields;

	*lineup = (struct lineup){ 0 };
	if (!document)
		return true;
	fields_begin(&fields, document, "", problem);
	lineup_read(lineup, &fields, NULL);
	return fields_end(&fields);
}

static bool check_document(const json_t *document, struct problem *problem)
{
	struct lineup lineup;

	return read_document(&lineup, document, problem);
}

void playlist_rewind(struct playlist *playlist)
{
	struct problem checked_before;

	read_document(&playlist->lineup, store_get(playlist->store, DOCUMENT), &checked_before);
	uv_timer_stop(&playlist->timer);
	playlist->turn_is_due = false;
	playlist->current = playlist->next = playlist->failures = 0;
	*playlist->shown = '\0';
	memset(playlist->reported, 0, sizeof(playlist->reported));
}

/* If the first scene could not be shown, an ordinary turn tries it again and reports why. */
void playlist_start(struct playlist *playlist, bool shows_first)
{
	if (shows_first) {
		advance(playlist);
		stay(playlist);
		return;
	}
	if (playlist->lineup.running)
		wait_for_turn(playlist, 0);
	announce(playlist);
}

static void apply_lineup(void *context, bool committed)
{
	struct playlist *playlist = context;

	if (!committed)
		return;
	playlist_rewind(playlist);
	playlist_start(playlist, playlist->shows_first);
}

static void finish_staging(struct playlist *playlist, bool shows_first)
{
	playlist->shows_first = shows_first;
	change_add_effect(playlist->change, apply_lineup, playlist);
	playlist->staged(playlist->context, NULL);
}

static void on_first_scene_staged(void *playlist, const struct problem *problem)
{
	finish_staging(playlist, !problem);
}

static void stage_document(struct change *change, const struct lineup *lineup)
{
	change_stage(change, DOCUMENT, lineup->count ? lineup_to_json(lineup) : NULL);
}

static void join_change(struct playlist *playlist, struct change *change, store_done_fn *staged,
			void *context)
{
	playlist->change = change;
	playlist->staged = staged;
	playlist->context = context;
}

static void stage_lineup(struct playlist *playlist, struct change *change,
			 const struct lineup *lineup, store_done_fn *staged, void *context)
{
	join_change(playlist, change, staged, context);
	stage_document(change, lineup);
	if (lineup_equals(lineup, &playlist->lineup)) {
		staged(context, NULL);
	} else if (lineup->running) {
		scenes_show(playlist->scenes, change, lineup->entries[0].scene, SCENE_PASSING,
			    on_first_scene_staged, playlist);
	} else {
		/* The scene that the playlist stops at stays up, so a restart shows it too. */
		stored_layers_remember_scene(playlist->layers, change);
		finish_staging(playlist, false);
	}
}

static void apply_skip(void *context, bool committed)
{
	struct playlist *playlist = context;

	if (!committed)
		return;
	playlist->turn_is_due = false;
	playlist->next = playlist->skips_to;
	advance(playlist);
	stay(playlist);
}

static void on_skip_staged(void *context, const struct problem *problem)
{
	struct playlist *playlist = context;

	if (!problem)
		change_add_effect(playlist->change, apply_skip, playlist);
	playlist->staged(playlist->context, problem);
}

bool playlist_skip(struct playlist *playlist, struct change *change, struct fields *fields,
		   store_done_fn *staged, void *context)
{
	int count = (int)playlist->lineup.count, steps = 0;

	fields_int(fields, "skip", UNIT_NONE, -LINEUP_MAX_ENTRIES, LINEUP_MAX_ENTRIES, &steps);
	if (!fields_end(fields))
		return false;
	if (!playlist->lineup.running)
		return problem_set(fields->problem, PROBLEM_CONFLICT,
				   "the playlist is not running; start it first");
	playlist->skips_to = (size_t)((((int)playlist->current + steps) % count + count) % count);
	join_change(playlist, change, staged, context);
	stored_messages_take_down(playlist->messages, change, NULL);
	scenes_show(playlist->scenes, change, playlist->lineup.entries[playlist->skips_to].scene,
		    SCENE_PASSING, on_skip_staged, playlist);
	return true;
}

bool playlist_change(struct playlist *playlist, struct change *change, struct fields *fields,
		     bool partial, store_done_fn *staged, void *context)
{
	struct lineup lineup = playlist->lineup;
	json_t *scenes = scenes_names(playlist->scenes);

	lineup.running |= !partial;
	if (partial && !fields_has(fields, "entries")) {
		fields_value(fields, "entries");
		fields_bool(fields, "running", &lineup.running);
	} else {
		lineup_read(&lineup, fields, scenes);
	}
	json_decref(scenes);
	/* These are only in answers. They are passed over, so that an answer can be sent back. */
	fields_value(fields, "current");
	fields_value(fields, "seconds_left");
	if (!fields_end(fields))
		return false;
	if (lineup.running && lineup.count == 0)
		return problem_set(fields->problem, PROBLEM_CONFLICT,
				   "the playlist is empty, so it cannot run; give it \"entries\"");
	if (lineup.running && (!partial || fields_has(fields, "running")))
		stored_messages_take_down(playlist->messages, change, NULL);
	stage_lineup(playlist, change, &lineup, staged, context);
	return true;
}

void playlist_clear(struct playlist *playlist, struct change *change, store_done_fn *staged,
		    void *context)
{
	stage_lineup(playlist, change, &(struct lineup){ 0 }, staged, context);
}

void playlist_set_running(struct playlist *playlist, struct change *change, bool running,
			  store_done_fn *staged, void *context)
{
	struct lineup lineup = playlist->lineup;

	lineup.running = running && lineup.count > 0;
	if (lineup.running)
		stored_messages_take_down(playlist->messages, change, NULL);
	stage_lineup(playlist, change, &lineup, staged, context);
}

static void on_other_scene_staged(void *context, const struct problem *problem)
{
	struct playlist *playlist = context;
	struct lineup stopped = playlist->lineup;

	if (!problem)
		stored_messages_take_down(playlist->messages, playlist->change, NULL);
	if (problem || !stopped.running) {
		playlist->staged(playlist->context, problem);
		return;
	}
	stopped.running = false;
	stage_document(playlist->change, &stopped);
	finish_staging(playlist, false);
}

void playlist_yield_to_scene(struct playlist *playlist, struct change *change, const char *scene,
			     store_done_fn *staged, void *context)
{
	join_change(playlist, change, staged, context);
	scenes_show(playlist->scenes, change, scene, SCENE_REMEMBERED, on_other_scene_staged,
		    playlist);
}

struct playlist *playlist_open(struct sign *sign, struct store *store, struct stored_layers *layers,
			       struct stored_messages *messages, struct scenes *scenes)
{
	struct playlist *playlist = memory_new(1, sizeof(*playlist));

	playlist->sign = sign;
	playlist->store = store;
	playlist->layers = layers;
	playlist->messages = messages;
	playlist->scenes = scenes;
	playlist->turn.begin = take_turn;
	uv_timer_init(sign_loop(sign), &playlist->timer);
	uv_unref((uv_handle_t *)&playlist->timer);
	playlist->timer.data = playlist;
	store_hold(store, DOCUMENT, check_document);
	playlist_rewind(playlist);
	return playlist;
}

const char *playlist_first_scene(const struct playlist *playlist)
{
	return playlist->lineup.running ? playlist->lineup.entries[0].scene : NULL;
}

void playlist_close(struct playlist *playlist)
{
	uv_close((uv_handle_t *)&playlist->timer, NULL);
}

void playlist_free(struct playlist *playlist)
{
	free(playlist);
}

bool playlist_uses(const struct playlist *playlist, const char *scene)
{
	for (size_t i = 0; i < playlist->lineup.count; i++) {
		if (strcmp(playlist->lineup.entries[i].scene, scene) == 0)
			return true;
	}
	return false;
}

static json_t *describe_time_left(const struct playlist *playlist)
{
	if (!playlist->lineup.running || playlist->lineup.count == 1)
		return json_null();

	uint64_t ms = uv_is_active((const uv_handle_t *)&playlist->timer)
			      ? uv_timer_get_due_in(&playlist->timer)
			      : playlist->lineup.entries[playlist->current].ms;
	return json_tidy_number((double)ms / 1000);
}

json_t *playlist_describe(const struct playlist *playlist)
{
	json_t *description = lineup_to_json(&playlist->lineup);

	json_object_set_new(description, "current",
			    playlist->lineup.running ? json_integer((json_int_t)playlist->current)
						     : json_null());
	json_object_set_new(description, "seconds_left", describe_time_left(playlist));
	return description;
}
