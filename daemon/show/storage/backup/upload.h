/*
 * A backup on its way back into the store. It is read twice: once to check all of it, which writes
 * nothing, and once as a part of the change that restores it.
 */
#pragma once

#include "daemon/show/storage/change.h"

struct upload;

/* Takes over @upload, which is NULL with a @problem. */
typedef void upload_checked_fn(void *context, struct upload *upload, const struct problem *problem);

/* Takes over @file, a descriptor. It is read off the loop, and @done is called later. */
void upload_check(struct store *store, int file, upload_checked_fn *done, void *context);
/* Takes NULL. */
void upload_free(struct upload *upload);

/* The manifest or a held document, or NULL. It may be altered until it is staged. */
json_t *upload_document(const struct upload *upload, const char *name);
/* How many pictures were unreadable already when the backup was made. */
size_t upload_lost_pictures(const struct upload *upload);
/* Stages it in the place of all that a backup has. It must outlive the commit. */
void upload_stage(struct upload *upload, struct change *change);

/* For the store's writer. */

/* Makes the subfolder's part of @pictures_used that of the upload. */
void upload_note_pictures(const struct upload *upload, json_t *pictures_used);
/*
 * On the store's job: writes its pictures and the subfolder's drafts. Adds those, and the
 * subfolder's documents that go, to @texts, even after a problem.
 */
bool upload_unpack(struct upload *upload, struct document_text **texts, size_t *count,
		   struct problem *problem);
