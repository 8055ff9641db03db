/*
 * The one way to change what is stored. Changes run one at a time, in the order in which they were
 * asked for, so each can rely on what it has read. The holder of a change:
 *
 *   1. stages new documents, and the effects that bring the running sign into line with them;
 *   2. commits, which writes all the documents or none, and only then runs the effects;
 *   3. ends the change, which lets the next one begin.
 *
 * It may wait between these steps, as for a scene to load, and may commit more than once.
 */
#pragma once

#include <sys/queue.h>

#include "daemon/show/storage/store.h"

struct change;

/* A place in the queue. It must stay where it is until it has begun. */
struct change_request {
	void (*begin)(struct change_request *request, struct change *change);
	bool waiting; /* the store's, like the link */
	STAILQ_ENTRY(change_request) link;
};

/* Begins a change now, or returns NULL if it would have to wait. */
struct change *change_try_begin(struct store *store);
/* Has @request begin after the earlier ones, which may be at once. Does nothing if it waits. */
void change_request(struct store *store, struct change_request *request);
/* Drops whatever is staged and not committed. Takes NULL. */
void change_discard(struct change *change);
/* The same, and lets the next change begin. */
void change_end(struct change *change);
/* change_end() as the store_done_fn of a commit whose outcome nobody waits for. */
void change_end_when_done(void *change, const struct problem *problem);

/* Takes over @document, which nobody may alter afterwards. NULL removes the document. */
void change_stage(struct change *change, const char *name, json_t *document);
enum loose_write {
	LOOSE_WRITE_NOW,   /* the commit ends after the first attempt */
	LOOSE_WRITE_LATER, /* with the next write or store_flush() */
};

/*
 * As change_stage(), for a held document that is not worth refusing a request for. If all that is
 * staged is loose, change_commit() does as change_commit_anyway().
 */
void change_stage_loosely(struct change *change, const char *name, json_t *document,
			  enum loose_write when);
/* Where to add the pictures that the staged documents name, unless they did so before. */
struct picture_set *change_pictures(struct change *change);

/* Called once: with @committed, to take effect, which cannot fail; without, only to clean up. */
typedef void change_effect_fn(void *context, bool committed);

/* Effects run in the order in which they were added. store_get() then gives the new documents. */
void change_add_effect(struct change *change, change_effect_fn *effect, void *context);

/*
 * Writes the documents, runs the effects and calls @done. After a PROBLEM_STORAGE nothing has
 * changed. With no document staged, all this happens before the function returns.
 */
void change_commit(struct change *change, store_done_fn *done, void *context);
/*
 * For what a full disk must not hold up, such as the schedule. Runs the effects at once, and calls
 * @done, with no problem, after the first attempt to write. Only for documents that are held.
 */
void change_commit_anyway(struct change *change, store_done_fn *done, void *context);
