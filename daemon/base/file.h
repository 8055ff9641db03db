/* Whole files. Functions that return int give 0 or an errno. For any thread. */
#pragma once

#include <stddef.h>
#include <sys/uio.h>

/* Ends the name of a file that is to be renamed once it is whole. A crash may leave one behind. */
#define FILE_DRAFT_SUFFIX ".draft"

/*
 * Makes @path, with mode 0600, hold @pieces, and makes its folders if need be. Whenever the power
 * fails, the file is either the old one or the new one; once this returns 0, it is the new one.
 */
int file_replace(const char *path, const struct iovec *pieces, size_t count);
/* Once this returns 0, a power cut cannot bring the file back. A missing file is no error. */
int file_remove(const char *path);
/* The caller frees *@bytes, which are followed by a NUL. EFBIG beyond @limit. */
int file_read(const char *path, size_t limit, char **bytes, size_t *length);
/* Likewise. A negative @file stands for the errno of opening it. */
int file_read_and_close(int file, size_t limit, char **bytes, size_t *length);
/* Writes all of @piece to an open file. */
int file_write_piece(int file, const struct iovec *piece);

/* The same for every way to spell @path, as long as the file exists. The caller frees it. */
char *file_resolve(const char *path);

/* The steps of file_replace(), for those who replace several files together. */

/* Makes the folders above @path, with mode 0700. */
int file_make_folders_of(const char *path);
/* Writes and syncs @path in place, so a power cut may leave a part of it. Makes its folders. */
int file_write(const char *path, const struct iovec *pieces, size_t count);
/* A new, changed or removed name survives a power cut only once its folder has been synced. */
int file_sync_folder_of(const char *path);
