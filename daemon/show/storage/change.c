#include "daemon/show/storage/change.h"

#include <assert.h>

#include "daemon/show/storage/internal.h"

struct change *change_try_begin(struct store *store)
{
	if (store->change.active || !STAILQ_EMPTY(&store->requests))
		return NULL;
	store->change.active = true;
	return &store->change;
}

/* A change that ends at once returns to this loop, so a long queue does not deepen the stack. */
static void serve_requests(struct store *store)
{
	if (store->serving_requests)
		return;
	store->serving_requests = true;
	while (!store->change.active && !STAILQ_EMPTY(&store->requests)) {
		struct change_request *request = STAILQ_FIRST(&store->requests);

		STAILQ_REMOVE_HEAD(&store->requests, link);
		request->waiting = false;
		store->change.active = true;
		request->begin(request, &store->change);
	}
	store->serving_requests = false;
}

void change_request(struct store *store, struct change_request *request)
{
	if (request->waiting)
		return;
	request->waiting = true;
	STAILQ_INSERT_TAIL(&store->requests, request, link);
	serve_requests(store);
}

/* Runs the effects, and leaves nothing staged. */
static void settle(struct change *change, bool committed)
{
	json_object_clear(change->staged);
	change->is_strict = change->is_urgent = false;
	change->upload = NULL;
	picture_set_clear(&change->pictures);
	for (size_t i = 0; i < change->effect_count; i++)
		change->effects[i].run(change->effects[i].context, committed);
	change->effect_count = 0;
}

void change_discard(struct change *change)
{
	if (!change)
		return;
	assert(change->active && !change->done);
	settle(change, false);
}

void change_end(struct change *change)
{
	if (!change)
		return;
	change_discard(change);
	change->active = false;
	serve_requests(change->store);
}

void change_end_when_done(void *change, const struct problem *problem)
{
	change_end(change);
}

void change_stage_loosely(struct change *change, const char *name, json_t *document,
			  enum loose_write when)
{
	assert(change->active && !json_object_get(change->staged, name));
	json_object_set_new(change->staged, name, document ? document : json_null());
	change->is_urgent |= when == LOOSE_WRITE_NOW;
}

void change_stage(struct change *change, const char *name, json_t *document)
{
	change_stage_loosely(change, name, document, LOOSE_WRITE_NOW);
	change->is_strict = true;
}

struct picture_set *change_pictures(struct change *change)
{
	return &change->pictures;
}

void change_add_effect(struct change *change, change_effect_fn *effect, void *context)
{
	assert(change->active && change->effect_count < CHANGE_MAX_EFFECTS);
	change->effects[change->effect_count].run = effect;
	change->effects[change->effect_count++].context = context;
}

static void call_done(struct change *change, const struct problem *problem)
{
	store_done_fn *done = change->done;

	change->done = NULL;
	done(change->context, problem);
}

static void on_committed(void *context, const struct problem *problem)
{
	settle(context, !problem);
	call_done(context, problem);
}

void change_commit(struct change *change, store_done_fn *done, void *context)
{
	if (!change->is_strict) {
		change_commit_anyway(change, done, context);
		return;
	}
	change->done = done;
	change->context = context;
	writer_write(change->store, change, on_committed, change);
}

static void on_attempted(void *context, const struct problem *problem)
{
	call_done(context, NULL);
}

void change_commit_anyway(struct change *change, store_done_fn *done, void *context)
{
	struct store *store = change->store;
	bool writes = change->is_urgent;
	const char *name;
	json_t *document;

	change->done = done;
	change->context = context;
	json_object_foreach(change->staged, name, document) {
		assert(json_object_get(store->held, name));
		json_object_set(store->held, name, document);
	}
	picture_set_add_all(&store->unwritten_pictures, &change->pictures);
	if (json_object_size(change->staged) > 0)
		writer_drop_unused_pictures(store);
	settle(change, true);
	if (writes)
		writer_write(store, NULL, on_attempted, change);
	else
		call_done(change, NULL);
}
