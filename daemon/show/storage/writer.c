/*
 * Gets the store's documents to the disk, one write at a time. Each write takes along every
 * document that is still unwritten, so a later change never reaches the disk before an earlier one.
 */
#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/show/storage/backup/upload.h"
#include "daemon/show/storage/document.h"
#include "daemon/show/storage/internal.h"

enum {
	RETRY_MS = 10000,
};

struct write {
	struct store *store;
	const struct change *change; /* or NULL */
	store_done_fn *done;
	void *context;
	STAILQ_ENTRY(write) link;

	/* Filled in when the write starts. */
	json_t *documents;     /* by name */
	json_t *pictures_used; /* what the store's will be on success */

	/* The job's, while it runs. */
	struct queued_job job;
	struct upload *upload; /* the change's, or NULL */
	struct document_text *texts;
	size_t count;
	struct picture_set pictures;
	json_t *unused_if_written, *unused_if_not; /* pictures' ids, as keys */
	enum journal_outcome outcome;
	struct problem problem;
};

static bool is_written(const struct store *store, const char *name, const json_t *document)
{
	const json_t *written = json_object_get(store->written, name);

	return written && json_equal_as_text(written, document);
}

static json_t *unwritten_documents(const struct store *store)
{
	json_t *documents = json_object(), *document;
	const char *name;

	json_object_foreach(store->held, name, document) {
		if (!is_written(store, name, document))
			json_object_set(documents, name, document);
	}
	return documents;
}

/* Such a change goes alone, since deleting is how a user makes room on a full disk. */
static bool only_removes(const struct change *change)
{
	const char *name;
	json_t *document;

	if (!change || change->upload)
		return false;
	json_object_foreach(change->staged, name, document) {
		if (!json_is_null(document))
			return false;
	}
	return true;
}

static json_t *choose_documents(const struct store *store, const struct change *change)
{
	json_t *documents = only_removes(change) ? json_object() : unwritten_documents(store);
	json_t *staged = change ? change->staged : NULL, *document;
	const char *name;

	json_object_foreach(staged, name, document) {
		if (is_written(store, name, document))
			json_object_del(documents, name);
		else
			json_object_set(documents, name, document);
	}
	return documents;
}

static bool make_texts(struct write *write)
{
	const char *name;
	json_t *document;

	write->texts = memory_new(json_object_size(write->documents), sizeof(*write->texts));
	json_object_foreach(write->documents, name, document) {
		struct document_text *text = &write->texts[write->count++];

		text->name = memory_copy_text(name);
		if (!json_is_null(document) &&
		    !(text->text = document_to_text(document, &write->problem))) {
			problem_locate(&write->problem, "cannot write %s.json", name);
			return false;
		}
	}
	return true;
}

json_t *writer_collect_ids(json_t *pictures_used)
{
	json_t *all = json_object(), *ids;
	const char *name;

	json_object_foreach(pictures_used, name, ids)
		json_object_update(all, ids);
	return all;
}

/* Adds to @set those of @candidates that one of @documents names. */
static void add_named_pictures(struct picture_set *set, const struct picture_set *candidates,
			       json_t *documents)
{
	json_t *ids = json_object(), *document;
	const char *name;

	json_object_foreach(documents, name, document)
		document_list_pictures(document, ids);
	for (size_t i = 0; i < candidates->count; i++) {
		if (json_object_get(ids, candidates->pictures[i]->id))
			picture_set_add(set, candidates->pictures[i]);
	}
	json_decref(ids);
}

/* A backup that is being read may still want those that go now, so a later write removes them. */
static void choose_unused_pictures(struct write *write)
{
	struct store *store = write->store;
	json_t *before = writer_collect_ids(store->pictures_used);
	json_t *after = writer_collect_ids(write->pictures_used);

	json_object_update(before, store->spared_pictures);
	write->unused_if_written = json_object_without(before, after);
	write->unused_if_not = json_object_without(after, before);
	if (store->backup_count > 0) {
		json_object_update(store->spared_pictures, write->unused_if_written);
		json_object_clear(write->unused_if_written);
	} else {
		json_object_clear(store->spared_pictures);
	}
	json_decref(after);
	json_decref(before);
}

static void choose_pictures(struct write *write)
{
	struct store *store = write->store;
	const char *name;
	json_t *document;

	add_named_pictures(&write->pictures, &store->unwritten_pictures, write->documents);
	if (write->change)
		add_named_pictures(&write->pictures, &write->change->pictures, write->documents);

	write->pictures_used = json_copy(store->pictures_used);
	json_object_foreach(write->documents, name, document) {
		json_t *ids = json_object();

		document_list_pictures(document, ids);
		json_object_set_new(write->pictures_used, name, ids);
		if (json_object_size(ids) == 0)
			json_object_del(write->pictures_used, name);
	}

	if (write->upload)
		upload_note_pictures(write->upload, write->pictures_used);
	choose_unused_pictures(write);
}

static void write_free(struct write *write)
{
	for (size_t i = 0; i < write->count; i++) {
		free(write->texts[i].name);
		free(write->texts[i].text);
	}
	free(write->texts);
	picture_set_clear(&write->pictures);
	json_decref(write->unused_if_not);
	json_decref(write->unused_if_written);
	json_decref(write->pictures_used);
	json_decref(write->documents);
	free(write);
}

static void note_success(struct store *store, const struct write *write)
{
	json_object_update_existing(store->written, write->documents);
	if (write->change)
		json_object_update_existing(store->held, write->change->staged);
	if (write->pictures_used) {
		json_decref(store->pictures_used);
		store->pictures_used = json_incref(write->pictures_used);
	}
}

static void keep_pictures_of(struct store *store, json_t *documents)
{
	struct picture_set needed = { 0 };

	add_named_pictures(&needed, &store->unwritten_pictures, documents);
	picture_set_clear(&store->unwritten_pictures);
	store->unwritten_pictures = needed;
}

void writer_drop_unused_pictures(struct store *store)
{
	keep_pictures_of(store, store->held);
}

/* Keeps the pictures, and the problem, for as long as there are documents still to be written. */
static void note_outcome(struct store *store, const struct write *write)
{
	json_t *unwritten = unwritten_documents(store);

	keep_pictures_of(store, unwritten);
	/* Any other problem is an upload's, and says nothing of the disk. */
	if (write->outcome != JOURNAL_WRITTEN && write->problem.kind == PROBLEM_STORAGE) {
		if (!*store->write_problem.detail)
			log_error("%s", write->problem.detail);
		store->write_problem = write->problem;
	} else if (write->outcome == JOURNAL_WRITTEN && write->count > 0 &&
		   (!only_removes(write->change) || json_object_size(unwritten) == 0)) {
		store->write_problem = (struct problem){ 0 };
	}
	if (*store->write_problem.detail && json_object_size(unwritten) > 0)
		writer_write_within(store, RETRY_MS);
	json_decref(unwritten);
}

static void work(struct queued_job *job)
{
	struct write *write = CONTAINER_OF(job, struct write, job);
	struct folder *folder = write->store->folder;

	write->outcome = JOURNAL_UNCHANGED;
	if (!write->upload ||
	    upload_unpack(write->upload, &write->texts, &write->count, &write->problem))
		write->outcome = folder_write(folder, write->texts, write->count, &write->pictures,
					      &write->problem);
	if (write->upload && write->outcome == JOURNAL_UNCHANGED)
		journal_drop_drafts(folder_journal(folder), write->texts, write->count);
	/* After JOURNAL_UNTIDY a power cut may bring back the old documents, which need theirs. */
	if (write->outcome == JOURNAL_WRITTEN)
		folder_remove_pictures(folder, write->unused_if_written);
	else if (write->outcome == JOURNAL_UNCHANGED)
		folder_remove_pictures(folder, write->unused_if_not);
}

/* A write stays first in the queue during its callback, so one that this asks for has to wait. */
static void finish(struct store *store, struct write *write)
{
	bool succeeded = write->outcome != JOURNAL_UNCHANGED;

	if (succeeded)
		note_success(store, write);
	note_outcome(store, write);
	picture_set_clear(&write->pictures);
	if (write->done)
		write->done(write->context, succeeded ? NULL : &write->problem);
	STAILQ_REMOVE_HEAD(&store->writes, link);
	write_free(write);
}

static void on_worked(struct queued_job *job);

/* Finishes the writes that need no disk, up to the first that does, and starts that. */
static void start_next(struct store *store)
{
	struct write *write;

	while ((write = STAILQ_FIRST(&store->writes))) {
		write->documents = choose_documents(store, write->change);
		write->outcome = make_texts(write) ? JOURNAL_WRITTEN : JOURNAL_UNCHANGED;
		write->upload = write->change ? write->change->upload : NULL;
		if (write->outcome == JOURNAL_WRITTEN && (write->count > 0 || write->upload)) {
			choose_pictures(write);
			write->job = (struct queued_job){ work, on_worked };
			job_queue_push(&store->jobs, &write->job);
			return;
		}
		finish(store, write);
	}
}

static void on_worked(struct queued_job *job)
{
	struct write *write = CONTAINER_OF(job, struct write, job);
	struct store *store = write->store;

	finish(store, write);
	start_next(store);
}

void writer_write(struct store *store, const struct change *change, store_done_fn *done,
		  void *context)
{
	struct write *write = memory_new(1, sizeof(*write));
	bool was_idle = STAILQ_EMPTY(&store->writes);

	*write = (struct write){ store, change, done, context };
	STAILQ_INSERT_TAIL(&store->writes, write, link);
	if (was_idle)
		start_next(store);
}

static void on_timer(uv_timer_t *timer)
{
	writer_write(timer->data, NULL, NULL, NULL);
}

void writer_write_within(struct store *store, unsigned ms)
{
	uv_handle_t *handle = (uv_handle_t *)&store->timer;

	if (!uv_is_closing(handle) &&
	    (!uv_is_active(handle) || uv_timer_get_due_in(&store->timer) > ms))
		uv_timer_start(&store->timer, on_timer, ms, 0);
}
