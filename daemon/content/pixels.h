/*
 * The content types that show a picture: raw pixels and images. Their read() takes the key "fit".
 * The picture comes from the context, or from the previous content if the context has none.
 */
#pragma once

#include "daemon/content/content.h"
#include "daemon/content/image/fit.h"
#include "daemon/content/image/picture.h"

extern const struct content_type pixels_content, image_content;

void pixels_read_fit(struct fields *fields, enum fit *fit);
/*
 * Makes a pixels_content or an image_content. It takes over the caller's reference to @picture. If
 * @previous, which may be NULL, is playing the same animation, it plays on from there.
 */
struct content *pixels_new(const struct content_type *type, struct picture *picture, enum fit fit,
			   const struct content *previous, struct moment now);
/* NULL if @content is of another type. */
struct picture *pixels_picture(const struct content *content);
