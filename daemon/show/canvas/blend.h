#pragma once

#include "daemon/content/image/bitmap.h"
#include "daemon/show/canvas/properties.h"

/* Lays @bitmap over the @width x @height pixels of @rgb, where and how @properties say. */
void blend_bitmap(uint8_t *rgb, int width, int height, const struct bitmap *bitmap,
		  const struct layer_properties *properties);
