/* What the files of the store share. */
#pragma once

#include "daemon/base/job_queue.h"
#include "daemon/show/storage/change.h"

enum {
	CHANGE_MAX_EFFECTS = 8,
	STORE_MAX_KINDS = 8,
};

/* In each object of documents by name, null stands for a document that does not exist. */

struct document_kind {
	const char *name;
	store_check_fn *check;
};

struct upload;

struct change {
	struct store *store;
	bool active;
	json_t *staged; /* documents by name */
	bool is_strict; /* one of them is not loose */
	bool is_urgent; /* one of them is to be written now */
	struct picture_set pictures;
	struct upload *upload; /* that replaces the subfolder, or NULL */
	struct {
		change_effect_fn *run;
		void *context;
	} effects[CHANGE_MAX_EFFECTS];
	size_t effect_count;
	store_done_fn *done; /* of the commit under way */
	void *context;
};

struct store {
	struct folder *folder;
	struct budget *budget;
	struct job_queue jobs; /* after the start, only these touch the folder */

	json_t *held;    /* documents by name, as the running sign has them */
	json_t *written; /* the same documents as the disk has them */
	struct picture_set unwritten_pictures;
	json_t *pictures_used; /* by document on the disk: an object with the ids as keys */

	/* What a backup has. These never change after the start. */
	struct document_kind kinds[STORE_MAX_KINDS]; /* held documents */
	size_t kind_count;
	struct document_kind subfolder;
	size_t subfolder_limit;

	struct job_queue transfers; /* that pack or check a backup, and hold up no write */
	unsigned backup_count;      /* that are being read; meanwhile no picture is removed */
	json_t *spared_pictures;    /* as keys, the ids of those that a later write is to remove */

	struct change change; /* the one that is running, if active */
	STAILQ_HEAD(, change_request) requests;
	bool serving_requests;

	STAILQ_HEAD(, write) writes; /* the first is under way */
	uv_timer_t timer;            /* for unwritten documents */

	json_t *reports;
	struct problem write_problem; /* empty unless the last write failed */
};

/*
 * Writes the documents that @change has staged together with every held one that is unwritten, and
 * on success holds the staged ones. @change and @done may be NULL. @done may be called at once.
 */
void writer_write(struct store *store, const struct change *change, store_done_fn *done,
		  void *context);
/* Has the unwritten documents written in @ms at the latest. */
void writer_write_within(struct store *store, unsigned ms);
/* Lets go of the unwritten pictures that no held document names any more. */
void writer_drop_unused_pictures(struct store *store);
/* The ids of all pictures that the documents of @pictures_used name, as the keys of an object. */
json_t *writer_collect_ids(json_t *pictures_used);
