/* Carries out the rules of the document "schedule" as the time of day reaches them. */
#pragma once

#include "daemon/show/automation/playlist.h"

struct schedule;

/*
 * Reads the document and makes up for the rules that were missed. The arguments must outlive the
 * result. It does not keep the loop running.
 */
struct schedule *schedule_open(struct sign *sign, struct store *store, struct scenes *scenes,
			       struct playlist *playlist);
/* For when the time zone may be another. */
void schedule_reload(struct schedule *schedule);
/* For when a backup has replaced the document. Rules that were missed since are made up for. */
void schedule_reopen(struct schedule *schedule);
/* The loop must then run dry before schedule_free(). */
void schedule_close(struct schedule *schedule);
void schedule_free(struct schedule *schedule);

/* These two commit @change themselves, and call @done, perhaps at once. The caller ends it. */

/*
 * Stores the rules of @fields, which it ends, and gives the sign the state that they have for now.
 * False, with no call of @done, if they are wrong.
 */
bool schedule_change(struct schedule *schedule, struct change *change, struct fields *fields,
		     store_done_fn *done, void *context);
void schedule_clear(struct schedule *schedule, struct change *change, store_done_fn *done,
		    void *context);

bool schedule_uses(const struct schedule *schedule, const char *scene);
json_t *schedule_describe(const struct schedule *schedule);
