/* Whole files. Functions that return int give 0 or an errno. For any thread. */
#pragma once

#include <stddef.h>
#include <sys/uio.h>

/* Ends the name of a file that file_replace() had not finished when the process died. */
#define FILE_DRAFT_SUFFIX ".draft"

/*
 * Makes @path, with mode 0600, hold @pieces, and makes its folders if need be. Whenever the power
 * fails, the file is either the old one or the new one; once this returns 0, it is the new one.
 */
int file_replace(const char *path, const struct iovec *pieces, size_t count);
/* As lasting as that. A file that is not there is no error. */
int file_remove(const char *path);
/* The caller frees *@bytes, which are followed by a NUL. EFBIG beyond @limit. */
int file_read(const char *path, size_t limit, char **bytes, size_t *length);
