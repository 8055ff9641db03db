#include "daemon/show/show.h"

#include "daemon/base/memory.h"
#include "daemon/show/stored_icons.h"

static void restore_layers(struct show *show)
{
	playlist_start(show->playlist,
		       scenes_restore(show->scenes, playlist_first_scene(show->playlist)));
	stored_messages_restore(show->messages);
}

struct show *show_open(struct sign *sign, struct folder *folder, const char *config_path)
{
	struct show *show = memory_new(1, sizeof(*show));
	struct store *store = store_open(sign_loop(sign), folder, sign_budget(sign));

	show->sign = sign;
	show->store = store;
	show->settings = stored_settings_open(sign, store, config_path);
	stored_icons_open(sign, store);
	show->layers = stored_layers_open(sign, store);
	show->messages = stored_messages_open(sign, store);
	show->scenes = scenes_open(sign, store, show->layers, show->messages);
	show->playlist = playlist_open(sign, store, show->layers, show->messages, show->scenes);
	restore_layers(show);
	/* The schedule comes last, since a rule that was missed makes a change. */
	show->schedule = schedule_open(sign, store, show->scenes, show->playlist);
	return show;
}

/* The settings come first, since until then they would answer any event with the old document. */
void show_reopen(struct show *show)
{
	show->awaits_backup = false;
	stored_settings_reopen(show->settings);
	stored_messages_rewind(show->messages);
	stored_layers_rewind(show->layers);
	stored_icons_reopen(show->sign, show->store);
	scenes_reopen(show->scenes);
	playlist_rewind(show->playlist);
	restore_layers(show);
	schedule_reopen(show->schedule);
	sign_notify(show->sign, SIGN_SCENES, 0);
}

void show_reload(struct show *show, bool file_was_read)
{
	if (show->awaits_backup) {
		show_reopen(show);
		return;
	}
	stored_settings_reload(show->settings, file_was_read);
	stored_layers_reload(show->layers);
	scenes_reload(show->scenes);
	schedule_reload(show->schedule);
}

void show_close(struct show *show)
{
	if (!show)
		return;

	uv_loop_t *loop = sign_loop(show->sign);

	show->is_closing = true;
	schedule_close(show->schedule);
	playlist_close(show->playlist);
	stored_messages_close(show->messages);
	uv_run(loop, UV_RUN_DEFAULT);
	store_stop(show->store);
	uv_run(loop, UV_RUN_DEFAULT);

	schedule_free(show->schedule);
	playlist_free(show->playlist);
	scenes_free(show->scenes);
	stored_messages_free(show->messages);
	stored_layers_free(show->layers);
	stored_settings_free(show->settings);
	store_free(show->store);
	free(show);
}

bool show_can_spare_scene(const struct show *show, const char *scene, struct problem *problem)
{
	static const char *const users[] = { NULL, "the playlist", "the schedule",
					     "the playlist and the schedule" };
	const char *user = users[playlist_uses(show->playlist, scene) +
				 2 * schedule_uses(show->schedule, scene)];

	return !user ||
	       problem_set(problem, PROBLEM_CONFLICT,
			   "scene \"%s\" is used by %s; take it out there first", scene, user);
}
