/* Fitting a picture to a layer of another size. */
#pragma once

#include "daemon/content/image/bitmap.h"

enum fit {
	FIT_CONTAIN, /* the whole picture, centred */
	FIT_COVER,   /* fills the layer, cropped to its middle */
	FIT_STRETCH,
	FIT_NONE, /* pixel for pixel, from the top left */
};

/*
 * Sets every pixel of @target, to transparent where @source does not reach. Shrinking averages
 * light and enlarging stays crisp. Allocates nothing, and is a copy when the sizes are the same.
 */
void bitmap_fit(struct bitmap *target, const struct bitmap *source, enum fit fit);
