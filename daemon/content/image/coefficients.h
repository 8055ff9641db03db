/*
 * A JPEG in several scans is whole only after the last, so libjpeg holds all its coefficients:
 * 72 MB for 12 megapixels. This store takes the place of its arrays. It keeps the values only of
 * the frequencies and the blocks that will show. Of the others it keeps whether they are zero,
 * which is all that decoding a later scan depends on.
 */
#pragma once

#include <stdio.h>

#include <jpeglib.h>

#include "daemon/content/image/scaler.h"

/* What is wanted of one direction of the image as it is stored. */
struct coefficients_wanted {
	struct scaler_range pixels;
	unsigned shrunk_shift; /* detail finer than 1 << this many pixels is not needed */
};

struct coefficients;

/* For a @jpeg whose header has been read. Allocates little until libjpeg asks for its arrays. */
struct coefficients *coefficients_new(const struct jpeg_decompress_struct *jpeg,
				      struct coefficients_wanted across,
				      struct coefficients_wanted down);
void coefficients_free(struct coefficients *coefficients);

/* What it will allocate then. */
uint64_t coefficients_bytes(const struct coefficients *coefficients);
/* Call before jpeg_start_decompress(). Takes over the client_data of @jpeg. */
void coefficients_install(struct coefficients *coefficients, struct jpeg_decompress_struct *jpeg);
