/* Detects a text's encoding and converts it to UTF-8. */
#pragma once

#include <stddef.h>

#include "daemon/base/problem.h"

/*
 * A file's text with "\n" for each line end, converted to UTF-8 if it is UTF-16 or UTF-32. Other
 * bytes pass unchecked, since they may be in a comment. The caller frees it; NULL on a problem.
 */
char *encoding_read_file(const void *bytes, size_t length, struct problem *problem);
/*
 * A request's text as valid UTF-8, with no byte-order mark and no NUL. The caller frees it; NULL on
 * a problem. @charset is what the sender declared, or "". A mark outranks it, and so does valid
 * UTF-8, since many clients declare Latin-1 whatever they send.
 */
char *encoding_read_text(const void *bytes, size_t length, const char *charset,
			 struct problem *problem);

/* The length of the byte-order mark that @bytes start with, or 0. */
size_t encoding_mark_length(const void *bytes, size_t length);
/* Whether they start like UTF-16 or UTF-32. */
bool encoding_is_wide(const void *bytes, size_t length);
