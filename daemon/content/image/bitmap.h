/* A picture in memory: RGBA, origin top left, rows first. */
#pragma once

#include "daemon/base/color.h"

/* The values are bytes a pixel. */
enum pixel_format {
	PIXEL_GRAY = 1,
	PIXEL_RGB = 3,
	PIXEL_RGBA = 4,
};

struct bitmap {
	int width, height;
	struct color *pixels;
};

static inline size_t bitmap_area(const struct bitmap *bitmap)
{
	return (size_t)bitmap->width * (size_t)bitmap->height;
}

static inline struct color *bitmap_at(const struct bitmap *bitmap, int x, int y)
{
	return &bitmap->pixels[(size_t)y * (size_t)bitmap->width + (size_t)x];
}

/* A transparent bitmap, to be released with bitmap_free(). */
struct bitmap bitmap_new(int width, int height);
/* Leaves @bitmap empty; an empty one may be freed again. */
void bitmap_free(struct bitmap *bitmap);
void bitmap_fill(struct bitmap *bitmap, struct color color);
/* Sets every pixel from @bytes, which holds @format bytes for each. */
void bitmap_import(struct bitmap *bitmap, const uint8_t *bytes, enum pixel_format format);
/* Copies @source with its top left at @x, @y, as far as it lies on @target. */
void bitmap_place(struct bitmap *target, const struct bitmap *source, int x, int y);
/* Makes each pixel @ink over @paper, taking its alpha for how far the ink covers it. */
void bitmap_paint(struct bitmap *bitmap, struct color ink, struct color paper);
