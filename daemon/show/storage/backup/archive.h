/*
 * A .tar.gz of plain files, written and read as a stream. Its headers are a few lines of code, and
 * libarchive would add a dozen libraries to a small daemon. For any thread.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "daemon/base/problem.h"

#define ARCHIVE_IS_FOREIGN "it is no backup of ledmatrixd, which is a .tar.gz from GET /backup"

enum {
	ARCHIVE_NAME_SIZE = 101,
};

struct archive_writer;

struct archive_writer *archive_writer_new(void);
/* Takes NULL. */
void archive_writer_free(struct archive_writer *writer);
/* Then archive_write() is due for exactly @length bytes, in any pieces. */
void archive_begin_file(struct archive_writer *writer, const char *name, size_t length);
void archive_write(struct archive_writer *writer, const void *bytes, size_t length);
void archive_finish(struct archive_writer *writer);
/* How many bytes archive_take() would give. */
size_t archive_pending(const struct archive_writer *writer);
/* What has been packed since the last call. The caller frees it. */
uint8_t *archive_take(struct archive_writer *writer, size_t *length);

struct archive_entry {
	char name[ARCHIVE_NAME_SIZE]; /* as it was sent, so never a path to trust. "" at the end */
	uint64_t length;
};

struct archive_reader;

/* Whether a file that begins like this can be one. Some browsers undo the gzip of a download. */
bool archive_is_recognised(const uint8_t *bytes, size_t length);
/* Reads @file from its start, up to @limit bytes once unpacked. NULL on a problem. */
struct archive_reader *archive_reader_new(int file, uint64_t limit, struct problem *problem);
/* Takes NULL. */
void archive_reader_free(struct archive_reader *reader);
/* Goes on to the next file. At the end, it has checked that nothing is missing or follows. */
bool archive_next(struct archive_reader *reader, struct archive_entry *entry,
		  struct problem *problem);
/* That file's bytes and a NUL, to be freed, if it has no more than @limit. NULL on a problem. */
char *archive_read(struct archive_reader *reader, size_t limit, struct problem *problem);
