/*
 * Cuts a multipart/form-data body into its parts, in place. libmicrohttpd's reader would copy each
 * file, and takes a body that is cut off for a whole one.
 */
#pragma once

#include <stdint.h>

#include "daemon/base/problem.h"
#include "daemon/net/api/media_type.h"

struct multipart {
	char delimiter[MEDIA_TYPE_SIZE + 4]; /* a line feed, two hyphens and the boundary */
	const uint8_t *at, *end;             /* just past a delimiter; the body's end */
};

struct part {
	char name[MEDIA_TYPE_SIZE], type[MEDIA_TYPE_SIZE];
	bool is_file;
	const uint8_t *bytes; /* within the body */
	size_t length;
};

/*
 * Whether @bytes are such a body. The boundary is that of @content_type, which may be NULL, or else
 * the first line: people set the header by hand, and leave the boundary out.
 */
bool multipart_begin(struct multipart *multipart, const uint8_t *bytes, size_t length,
		     const char *content_type);
bool multipart_is_done(const struct multipart *multipart);
bool multipart_next(struct multipart *multipart, struct part *part, struct problem *problem);
