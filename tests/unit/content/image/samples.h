/* Images that ImageMagick makes, and decoding that checks the budget is given back. */
#pragma once

#include "daemon/content/image/decode.h"

struct sample {
	uint8_t *bytes; /* freed by the caller */
	size_t length;
};

/* What ImageMagick prints for the shell words @arguments. */
struct sample sample_make(const char *arguments);
/* Decodes a copy of exactly that length, so that a sanitizer sees any read beyond it. */
struct picture *sample_decode(struct sample sample, struct image_target target,
			      struct problem *problem);
/* Fails the test on a problem. */
struct picture *sample_picture(struct sample sample, struct image_target target);
