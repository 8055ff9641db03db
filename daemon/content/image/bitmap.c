#include "daemon/content/image/bitmap.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

struct bitmap bitmap_new(int width, int height)
{
	struct bitmap bitmap = { width, height };

	bitmap.pixels = memory_new(bitmap_area(&bitmap), sizeof(*bitmap.pixels));
	return bitmap;
}

void bitmap_free(struct bitmap *bitmap)
{
	free(bitmap->pixels);
	*bitmap = (struct bitmap){ 0 };
}

void bitmap_fill(struct bitmap *bitmap, struct color color)
{
	size_t area = bitmap_area(bitmap);

	for (size_t i = 0; i < area; i++)
		bitmap->pixels[i] = color;
}

void bitmap_import(struct bitmap *bitmap, const uint8_t *bytes, enum pixel_format format)
{
	struct color *pixel = bitmap->pixels, *end = pixel + bitmap_area(bitmap);

	switch (format) {
	case PIXEL_GRAY:
		for (; pixel < end; bytes++)
			*pixel++ = (struct color){ *bytes, *bytes, *bytes, 255 };
		break;
	case PIXEL_RGB:
		for (; pixel < end; bytes += PIXEL_RGB)
			*pixel++ = (struct color){ bytes[0], bytes[1], bytes[2], 255 };
		break;
	case PIXEL_RGBA:
		memcpy(pixel, bytes, bitmap_area(bitmap) * PIXEL_RGBA);
		break;
	}
}

void bitmap_place(struct bitmap *target, const struct bitmap *source, int x, int y)
{
	int left = MAX(x, 0), right = MIN(x + source->width, target->width);
	int bottom = MIN(y + source->height, target->height);

	for (int row = MAX(y, 0); row < bottom && left < right; row++)
		memcpy(bitmap_at(target, left, row), bitmap_at(source, left - x, row - y),
		       (size_t)(right - left) * sizeof(struct color));
}

void bitmap_paint(struct bitmap *bitmap, struct color ink, struct color paper)
{
	for (size_t i = 0; i < bitmap_area(bitmap); i++)
		bitmap->pixels[i] = color_paint(ink, paper, bitmap->pixels[i].a);
}
