#include "daemon/show/automation/playlist.h"

#include <assert.h>
#include <math.h>
#include <string.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/show/automation/items.h"

#define DOCUMENT "playlist"
#define MIN_SECONDS 0.1
#define MAX_SECONDS 86400

enum {
	MAX_ENTRIES = 256,
	RETRY_MS = 5000, /* when no scene at all can be shown */
};

struct entry {
	scene_name scene;
	uint32_t ms;
};

struct lineup {
	bool running;
	size_t count;
	struct entry entries[MAX_ENTRIES];
};

struct playlist {
	struct state *state;
	struct lineup lineup;
	bool unstored;
	struct lineup *proposed; /* on its way to the disk; meanwhile no scene is started */
	struct waiter proposer;

	uv_timer_t timer;
	unsigned run; /* rises with each start and stop, so that a late turn can be told */
	size_t current, next;
	bool overdue;
	scene_name shown; /* last, in this run */
	size_t failures;  /* in a row */
	bool reported[MAX_ENTRIES];
};

/* One entry's scene on its way to the sign. */
struct turn {
	struct playlist *playlist;
	unsigned run;
	struct waiter waiter;
};

static void read_entry(void *item, struct fields *fields, const json_t *scenes)
{
	struct entry *entry = item;
	double seconds = 0;

	fields_require(fields, "scene");
	items_read_scene(entry->scene, fields, scenes);
	fields_require(fields, "seconds");
	fields_number(fields, "seconds", MIN_SECONDS, MAX_SECONDS, &seconds);
	entry->ms = (uint32_t)lround(seconds * 1000);
}

static void read_lineup(struct lineup *lineup, struct fields *fields, const json_t *scenes)
{
	static const struct item_list list = { "entries", MAX_ENTRIES, sizeof(struct entry),
					       read_entry };

	lineup->count = items_read(&list, lineup->entries, fields, scenes);
	fields_bool(fields, "running", &lineup->running);
	lineup->running &= lineup->count > 0;
}

static json_t *lineup_to_json(const struct lineup *lineup)
{
	json_t *entries = json_array();

	for (size_t i = 0; i < lineup->count; i++)
		json_array_append_new(
			entries, json_pack("{ss so}", "scene", lineup->entries[i].scene, "seconds",
					   json_tidy_number(lineup->entries[i].ms / 1000.0)));
	return json_pack("{sb so}", "running", lineup->running, "entries", entries);
}

static bool lineups_agree(const struct lineup *a, const struct lineup *b)
{
	json_t *left = lineup_to_json(a), *right = lineup_to_json(b);
	bool same = json_equal(left, right);

	json_decref(left);
	json_decref(right);
	return same;
}

static void announce(const struct playlist *playlist)
{
	sign_notify(state_sign(playlist->state), SIGN_PLAYLIST, 0);
}

static bool is_closed(const struct playlist *playlist)
{
	return uv_is_closing((const uv_handle_t *)&playlist->timer);
}

static void take_turn(struct playlist *playlist, struct waiter waiter);

static void on_timer(uv_timer_t *timer)
{
	take_turn(timer->data, (struct waiter){ 0 });
}

static void wait_for_turn(struct playlist *playlist, uint64_t ms)
{
	if (!is_closed(playlist))
		uv_timer_start(&playlist->timer, on_timer, ms, 0);
}

static void stay(struct playlist *playlist)
{
	const struct entry *entry = &playlist->lineup.entries[playlist->current];

	memcpy(playlist->shown, entry->scene, sizeof(playlist->shown));
	playlist->failures = 0;
	playlist->reported[playlist->current] = false;
	if (playlist->lineup.count > 1)
		wait_for_turn(playlist, entry->ms);
	announce(playlist);
}

static void skip(struct playlist *playlist, const struct problem *problem)
{
	if (!playlist->reported[playlist->current])
		log_warning("the playlist skips scene %s: %s",
			    playlist->lineup.entries[playlist->current].scene, problem->detail);
	playlist->reported[playlist->current] = true;
	playlist->failures = (playlist->failures + 1) % playlist->lineup.count;
	wait_for_turn(playlist, playlist->failures == 0 ? RETRY_MS : 0);
}

static void on_shown(void *context, const struct problem *problem)
{
	struct turn *turn = context;
	struct playlist *playlist = turn->playlist;

	if (turn->run == playlist->run && problem)
		skip(playlist, problem);
	else if (turn->run == playlist->run)
		stay(playlist);
	waiter_tell(turn->waiter, NULL);
	free(turn);
}

static void take_turn(struct playlist *playlist, struct waiter waiter)
{
	playlist->overdue = playlist->proposed != NULL;
	if (playlist->overdue || !playlist->lineup.running || is_closed(playlist)) {
		waiter_tell(waiter, NULL);
		return;
	}
	playlist->current = playlist->next;
	playlist->next = (playlist->current + 1) % playlist->lineup.count;

	const char *scene = playlist->lineup.entries[playlist->current].scene;
	struct turn *turn = memory_new(1, sizeof(*turn));

	*turn = (struct turn){ playlist, playlist->run, waiter };
	/* Showing it again would restart its animations. */
	if (strcmp(scene, playlist->shown) == 0 && state_current_scene(playlist->state))
		on_shown(turn, NULL);
	else
		state_show_scene(playlist->state, scene, SCENE_PASSING, on_shown, turn);
}

static void rewind_playlist(struct playlist *playlist)
{
	uv_timer_stop(&playlist->timer);
	playlist->run++;
	playlist->current = playlist->next = playlist->failures = 0;
	playlist->overdue = false;
	*playlist->shown = '\0';
	memset(playlist->reported, 0, sizeof(playlist->reported));
}

static void write_lineup(struct playlist *playlist, const struct lineup *lineup,
			 store_done_fn *done)
{
	store_write(state_store(playlist->state), DOCUMENT,
		    lineup->count ? lineup_to_json(lineup) : NULL, done, playlist);
}

static void on_running_stored(void *context, const struct problem *problem)
{
	struct playlist *playlist = context;

	playlist->unstored |= problem != NULL;
}

static void store_running(struct playlist *playlist)
{
	if (!playlist->unstored || playlist->proposed)
		return;
	playlist->unstored = false;
	write_lineup(playlist, &playlist->lineup, on_running_stored);
}

void playlist_set_running(struct playlist *playlist, bool running)
{
	if (running != playlist->lineup.running && playlist->lineup.count > 0) {
		playlist->lineup.running = running;
		playlist->unstored = true;
		rewind_playlist(playlist);
		take_turn(playlist, (struct waiter){ 0 });
		announce(playlist);
	}
	store_running(playlist);
}

static void on_proposal_stored(void *context, const struct problem *problem)
{
	struct playlist *playlist = context;
	bool differs = !problem && !lineups_agree(&playlist->lineup, playlist->proposed);

	if (differs)
		playlist->lineup = *playlist->proposed;
	free(playlist->proposed);
	playlist->proposed = NULL;
	playlist->unstored &= problem != NULL;
	store_running(playlist);

	if (differs) {
		rewind_playlist(playlist);
		announce(playlist);
		take_turn(playlist, playlist->proposer);
		return;
	}
	if (playlist->overdue)
		take_turn(playlist, (struct waiter){ 0 });
	waiter_tell(playlist->proposer, problem);
}

static void propose(struct playlist *playlist, const struct lineup *lineup, struct waiter waiter)
{
	assert(!playlist->proposed);
	playlist->proposed = memory_copy(lineup, sizeof(*lineup));
	playlist->proposer = waiter;
	write_lineup(playlist, lineup, on_proposal_stored);
}

bool playlist_change(struct playlist *playlist, struct fields *fields, bool partial,
		     store_done_fn *done, void *context)
{
	struct lineup lineup = playlist->lineup;
	json_t *scenes = state_scene_names(playlist->state);

	lineup.running |= !partial;
	if (partial && !fields_has(fields, "entries")) {
		fields_value(fields, "entries");
		fields_bool(fields, "running", &lineup.running);
	} else {
		read_lineup(&lineup, fields, scenes);
	}
	json_decref(scenes);
	/* So that an answer can be sent back. */
	fields_value(fields, "current");
	fields_value(fields, "seconds_left");
	if (!fields_end(fields))
		return false;
	if (lineup.running && lineup.count == 0)
		return problem_set(fields->problem, PROBLEM_CONFLICT,
				   "the playlist is empty, so it cannot run; give it \"entries\"");
	propose(playlist, &lineup, (struct waiter){ done, context });
	return true;
}

void playlist_clear(struct playlist *playlist, store_done_fn *done, void *context)
{
	propose(playlist, &(struct lineup){ 0 }, (struct waiter){ done, context });
}

static void read_stored(struct lineup *lineup, struct store *store)
{
	json_t *document = store_read(store, DOCUMENT);
	struct problem problem;
	struct fields fields;

	fields_begin(&fields, document, "", &problem);
	read_lineup(lineup, &fields, NULL);
	if (!fields_end(&fields) && document) {
		*lineup = (struct lineup){ 0 };
		store_set_aside(store, DOCUMENT, &problem);
	}
	json_decref(document);
}

struct playlist *playlist_open(struct state *state)
{
	struct playlist *playlist = memory_new(1, sizeof(*playlist));

	playlist->state = state;
	read_stored(&playlist->lineup, state_store(state));
	uv_timer_init(sign_loop(state_sign(state)), &playlist->timer);
	uv_unref((uv_handle_t *)&playlist->timer);
	playlist->timer.data = playlist;
	if (playlist->lineup.running)
		wait_for_turn(playlist, 0);
	return playlist;
}

void playlist_close(struct playlist *playlist)
{
	uv_close((uv_handle_t *)&playlist->timer, NULL);
	store_running(playlist);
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
