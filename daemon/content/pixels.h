/*
 * Raw pixels and images: contents that show a picture. Reading either takes the key "fit", and
 * the picture from the context, or else from the previous content.
 */
#pragma once

#include "daemon/content/content.h"
#include "daemon/content/image/fit.h"
#include "daemon/content/image/picture.h"

extern const struct content_type pixels_content, image_content;

void pixels_read_fit(struct fields *fields, enum fit *fit);
/* A content of one of the two types, which takes over a reference to @picture. */
struct content *pixels_new(const struct content_type *type, struct picture *picture, enum fit fit,
			   struct moment now);
/* NULL if @content is of another type. */
struct picture *pixels_picture(const struct content *content);
