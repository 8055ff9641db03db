#include "daemon/show/automation/automation.h"

#include "daemon/base/memory.h"
#include "daemon/show/automation/schedule.h"

struct automation {
	struct playlist *playlist;
	struct schedule *schedule;
};

struct automation *automation_open(struct state *state)
{
	struct automation *automation = memory_new(1, sizeof(*automation));

	automation->playlist = playlist_open(state);
	automation->schedule = schedule_open(state, automation->playlist);
	return automation;
}

void automation_stop(struct automation *automation)
{
	if (!automation)
		return;
	schedule_close(automation->schedule);
	playlist_close(automation->playlist);
}

void automation_free(struct automation *automation)
{
	if (!automation)
		return;
	schedule_free(automation->schedule);
	playlist_free(automation->playlist);
	free(automation);
}

void automation_stop_playlist(struct automation *automation)
{
	playlist_set_running(automation->playlist, false);
}

bool automation_can_spare(const struct automation *automation, const char *scene,
			  struct problem *problem)
{
	static const char *const users[] = { NULL, "the playlist", "the schedule",
					     "the playlist and the schedule" };
	const char *user = users[playlist_uses(automation->playlist, scene) +
				 2 * schedule_uses(automation->schedule, scene)];

	return !user ||
	       problem_set(problem, PROBLEM_CONFLICT,
			   "scene \"%s\" is used by %s; take it out there first", scene, user);
}

json_t *automation_describe_playlist(const struct automation *automation)
{
	return playlist_describe(automation->playlist);
}

json_t *automation_describe_schedule(const struct automation *automation)
{
	return schedule_describe(automation->schedule);
}

struct playlist *automation_playlist(const struct automation *automation)
{
	return automation->playlist;
}

struct schedule *automation_schedule(const struct automation *automation)
{
	return automation->schedule;
}
