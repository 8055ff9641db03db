/* Detects a text file's encoding and converts it to UTF-8. */
#pragma once

#include <stddef.h>

#include "daemon/base/problem.h"

/*
 * A file's text with "\n" for each line end, converted to UTF-8 if it is UTF-16 or UTF-32. Other
 * bytes pass unchecked, since they may be in a comment. The caller frees it; NULL on a problem.
 */
char *encoding_decode(const void *bytes, size_t length, struct problem *problem);
