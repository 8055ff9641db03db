/* What changes the sign as time passes: the playlist and the schedule. */
#pragma once

#include "daemon/show/scenes/scenes.h"

struct automation;

/*
 * Reads the stored playlist and schedule, and brings the sign to where they say that it is by now.
 * @state must outlive it. It does not keep the loop running.
 */
struct automation *automation_open(struct state *state);
/* Stops its timers; the loop must then run dry. Takes NULL. */
void automation_stop(struct automation *automation);
/* After that. Takes NULL. */
void automation_free(struct automation *automation);

/* For when someone picks a scene: the playlist, if it runs, stops, and stays so after a restart. */
void automation_stop_playlist(struct automation *automation);
/* Whether the scene may be deleted; the problem says what still uses it. */
bool automation_can_spare(const struct automation *automation, const char *scene,
			  struct problem *problem);

/* The answers to GET /playlist and GET /schedule. */
json_t *automation_describe_playlist(const struct automation *automation);
json_t *automation_describe_schedule(const struct automation *automation);

struct playlist *automation_playlist(const struct automation *automation);
struct schedule *automation_schedule(const struct automation *automation);
