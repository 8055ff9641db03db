/*
 * What is stored, as it is at one moment, packed a piece at a time. It may be far larger than the
 * memory, and needs no room on the disk. docs/internals/state-format.md has the format.
 */
#pragma once

#include "daemon/show/storage/change.h"

#define BACKUP_MANIFEST "backup"

struct backup;

/* Takes over @backup, which is NULL with a @problem. */
typedef void backup_opened_fn(void *context, struct backup *backup, const struct problem *problem);

/*
 * Within a change, which may end straight afterwards. Takes over @documents: by name, the manifest
 * and any that stand in for held ones. @done may be called at once.
 */
void backup_open(struct store *store, json_t *documents, backup_opened_fn *done, void *context);

struct backup_piece {
	const uint8_t *bytes; /* they last until the backup is read again or closed */
	size_t length;
	bool is_last;
};

/* With a @problem, the backup is incomplete, and can only be closed. */
typedef void backup_piece_fn(void *context, const struct backup_piece *piece,
			     const struct problem *problem);

/* Packs the next piece off the loop, and later calls @done. One at a time. */
void backup_read(struct backup *backup, backup_piece_fn *done, void *context);
/* A read that is under way is not answered. Takes NULL. */
void backup_close(struct backup *backup);
