/*
 * Where a backup waits while it arrives: a file with no name in the state folder, so that it takes
 * no memory, and is gone if the daemon dies.
 */
#pragma once

#include "daemon/show/storage/store.h"

struct spool;

/* Whether a backup of @length bytes is within the limit. */
bool spool_admits(uint64_t length, struct problem *problem);
/* It touches the disk only at the first write. */
struct spool *spool_new(struct store *store);
/* Copies the bytes, writes them off the loop, and later calls @done. One at a time. */
void spool_write(struct spool *spool, const void *bytes, size_t length, store_done_fn *done,
		 void *context);
/* The descriptor, which is then the caller's. Only after a write has succeeded. */
int spool_take_file(struct spool *spool);
/* A write that is under way is not answered. Takes NULL. */
void spool_free(struct spool *spool);
