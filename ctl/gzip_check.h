/* Tells whether bytes that pass by are whole and undamaged gzip. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#define ZLIB_CONST
#include <zlib.h>

struct gzip_check {
	z_stream stream;
	bool whole; /* the bytes so far end where a file may */
};

void gzip_check_start(struct gzip_check *check);
/* False if these bytes cannot be the next of a gzip file. */
bool gzip_check_take(struct gzip_check *check, const uint8_t *bytes, size_t length);
void gzip_check_clear(struct gzip_check *check);
