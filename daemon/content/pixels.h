/* Raw pixels. Reading this type takes no keys: it copies the previous content. */
#pragma once

#include "daemon/content/content.h"

extern const struct content_type pixels_content;

/* Transparent until something is imported into its bitmap. */
struct content *pixels_new(int width, int height);
/* NULL if @content is of another type. */
struct bitmap *pixels_bitmap(struct content *content);
