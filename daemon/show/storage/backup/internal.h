/* What the two readings of an upload share. */
#pragma once

#include "daemon/show/storage/backup/archive.h"
#include "daemon/show/storage/backup/upload.h"
#include "daemon/show/storage/internal.h"

struct upload {
	struct store *store;
	int file;
	json_t *documents;     /* by name: the manifest, and those that the store holds */
	json_t *pictures_used; /* by each document's name, the subfolder's too: ids, as keys */
	json_t *pictures;      /* by id: false for one that was lost */

	/* While it is checked. */
	struct queued_job job;
	upload_checked_fn *done;
	void *context;
	size_t subfolder_count;
	bool is_sound;
	struct problem problem;
};

/* One file of an upload. Only names that are known to be safe get this far. */
struct member {
	enum member_kind {
		MEMBER_DOCUMENT, /* the manifest, or one that the store holds */
		MEMBER_OF_SUBFOLDER,
		MEMBER_PICTURE,
	} kind;
	const char *name;      /* a document's, or a picture's id */
	store_check_fn *check; /* for a document */
	const char *bytes;     /* followed by a NUL */
	size_t length;
};

typedef bool member_fn(void *context, const struct member *member, struct problem *problem);

/* Calls @visit for each file, until the first problem. */
bool upload_walk(const struct upload *upload, member_fn *visit, void *context,
		 struct problem *problem);
/* What follows the subfolder's name and a slash in @name, or NULL. */
const char *upload_within_subfolder(const struct upload *upload, const char *name);
