/* The header of a PBM, PGM or PPM image, parsed from as many bytes as have arrived. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "daemon/base/problem.h"

enum pnm_status {
	PNM_COMPLETE,
	PNM_NEEDS_MORE, /* valid so far; the caller limits how long it waits */
	PNM_WRONG,      /* invalid, whatever follows */
};

struct pnm_header {
	int width, height; /* from 1 to PNM_MAX_SIDE */
	int channels;      /* 1 for PBM and PGM, 3 for PPM */
	int maxval;        /* from 1 to 65535 */
	bool plain;        /* the samples are decimal text */
	bool bilevel;      /* PBM: a sample is one bit or one digit, and 1 is black */
	size_t length;     /* the offset of the first sample */
};

enum {
	PNM_MAX_SIDE = 1 << 30,
};

/* For PGM and PPM. @header is valid after PNM_COMPLETE, and @problem is set after PNM_WRONG. */
enum pnm_status pnm_header_parse(const uint8_t *bytes, size_t length, struct pnm_header *header,
				 struct problem *problem);
/* The same for bytes that start with P1 or P4. Streams take those for raw pixels. */
enum pnm_status pnm_header_parse_pbm(const uint8_t *bytes, size_t length, struct pnm_header *header,
				     struct problem *problem);
/* How many bytes of samples follow a header that is not plain. */
uint64_t pnm_raster_bytes(const struct pnm_header *header);

/*
 * Reads a number as headers and plain samples have them: white space and comments, digits, and one
 * white space or comment. Moves *@offset past it. A number above PNM_MAX_SIDE reads as one more
 * than that. With PNM_NEEDS_MORE, *@number holds the digits so far, or -1 for none.
 */
enum pnm_status pnm_read_number(const uint8_t *bytes, size_t length, size_t *offset, int *number);
/* The same for a plain PBM's sample, which is one digit and needs nothing after it. */
enum pnm_status pnm_read_digit(const uint8_t *bytes, size_t length, size_t *offset, int *number);
