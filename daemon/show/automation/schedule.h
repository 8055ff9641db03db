/* Carries out the timetable's rules as the wall clock reaches them. */
#pragma once

#include "daemon/show/automation/playlist.h"

struct schedule;

/* Reads the stored schedule and makes up for the rules that were missed. */
struct schedule *schedule_open(struct state *state, struct playlist *playlist);
/* The loop must then run dry before schedule_free(). */
void schedule_close(struct schedule *schedule);
void schedule_free(struct schedule *schedule);

/*
 * Stores the rules of @fields, which it ends, and gives the sign the state that they have for now.
 * False if they are wrong; otherwise @done is called later. One change at a time.
 */
bool schedule_change(struct schedule *schedule, struct fields *fields, store_done_fn *done,
		     void *context);
void schedule_clear(struct schedule *schedule, store_done_fn *done, void *context);

bool schedule_uses(const struct schedule *schedule, const char *scene);
json_t *schedule_describe(const struct schedule *schedule);
