/*
 * A JPEG with several scans is complete only after the last, so libjpeg holds all its coefficients:
 * 72 MB for 12 megapixels. This store replaces libjpeg's arrays. It keeps the values only of the
 * frequencies and the blocks that will show. Of the others it keeps only whether they are zero,
 * which is all that decoding a later scan depends on.
 */
#pragma once

#include <stdio.h>

#include <jpeglib.h>

#include "daemon/content/image/scaler.h"

/* The pixels and detail that are needed along one axis of the image, as the file stores it. */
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

/* How much the store will have allocated once libjpeg has asked for its arrays. */
uint64_t coefficients_bytes(const struct coefficients *coefficients);
/* Call before jpeg_start_decompress(). Takes over the client_data of @jpeg. */
void coefficients_install(struct coefficients *coefficients, struct jpeg_decompress_struct *jpeg);
