#include "daemon/show/canvas/blend.h"

#include <math.h>
#include <sys/param.h>

static inline unsigned divide_by_255(unsigned product)
{
	return (product + 127) / 255;
}

static inline uint8_t mix(unsigned below, unsigned above, unsigned alpha, enum blend blend)
{
	if (blend == BLEND_ADD)
		return (uint8_t)MIN(255, below + divide_by_255(above * alpha));
	if (blend == BLEND_MULTIPLY)
		above = divide_by_255(below * above);
	return (uint8_t)divide_by_255(below * (255 - alpha) + above * alpha);
}

static void blend_row(uint8_t *rgb, const struct color *pixels, int count, unsigned opacity,
		      enum blend blend)
{
	bool covers = blend == BLEND_NORMAL || blend == BLEND_KEY;

	for (int i = 0; i < count; i++, rgb += PIXEL_RGB) {
		struct color pixel = pixels[i];
		unsigned alpha = opacity == 255 ? pixel.a : divide_by_255(pixel.a * opacity);

		if (alpha == 0 || (blend == BLEND_KEY && !(pixel.r | pixel.g | pixel.b)))
			continue;
		if (alpha < 255 || !covers) {
			pixel.r = mix(rgb[0], pixel.r, alpha, blend);
			pixel.g = mix(rgb[1], pixel.g, alpha, blend);
			pixel.b = mix(rgb[2], pixel.b, alpha, blend);
		}
		rgb[0] = pixel.r;
		rgb[1] = pixel.g;
		rgb[2] = pixel.b;
	}
}

void blend_bitmap(uint8_t *rgb, int width, int height, const struct bitmap *bitmap,
		  const struct layer_properties *properties)
{
	int left = MAX(properties->x, 0), right = MIN(properties->x + bitmap->width, width);
	int bottom = MIN(properties->y + bitmap->height, height);
	unsigned opacity = (unsigned)lround(properties->opacity * 255);

	for (int y = MAX(properties->y, 0); y < bottom && left < right; y++)
		blend_row(rgb + ((size_t)y * (size_t)width + (size_t)left) * PIXEL_RGB,
			  bitmap_at(bitmap, left - properties->x, y - properties->y), right - left,
			  opacity, properties->blend);
}
