/* PNG, GIF, JPEG, WebP, BMP and PNM, decoded straight to the size that they are shown at. */
#pragma once

#include "daemon/base/budget.h"
#include "daemon/content/image/fit.h"
#include "daemon/content/image/picture.h"

/* The layer that an image is for. */
struct image_target {
	int width, height;
	enum fit fit;
	/* With FIT_CONTAIN, an image that fits keeps its size. Draw it with bitmap_place(). */
	bool only_shrinks;
};

/*
 * Whether @bytes start like an image. Common formats that are not supported count too, so that
 * image_decode() can name them in its error. Raw pixels are very unlikely to pass.
 */
bool image_is_recognised(const uint8_t *bytes, size_t length);

/*
 * Decodes an image, on any thread. The result is only the part that shows, already scaled: it is no
 * larger than the target, and bitmap_fit() with the same fit only has to place it. The memory for
 * the work, the result included, is claimed from @budget beforehand and given back at the end. The
 * caller releases the result with picture_unref(). NULL on a problem.
 */
struct picture *image_decode(const uint8_t *bytes, size_t length, const struct image_target *target,
			     struct budget *budget, struct problem *problem);
