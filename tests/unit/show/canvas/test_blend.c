#include "tests/unit/unit.h"

#include <math.h>

#include "daemon/show/canvas/blend.h"

enum {
	WIDTH = 7,
	HEIGHT = 5,
};

static double expected_value(enum blend blend, double below, double above, double alpha)
{
	if (blend == BLEND_ADD)
		return fmin(255, below + above * alpha);
	if (blend == BLEND_MULTIPLY)
		above = below * above / 255;
	return below + (above - below) * alpha;
}

static uint8_t edge_or_any(uint64_t *seed)
{
	static const uint8_t edges[] = { 0, 0, 255 };
	uint32_t pick = random_below(seed, 5);

	return pick < sizeof(edges) ? edges[pick] : (uint8_t)random_below(seed, 256);
}

static void check_pixel(const uint8_t *before, const uint8_t *after, const struct bitmap *bitmap,
			const struct layer_properties *properties, int x, int y)
{
	bool inside = x >= 0 && y >= 0 && x < bitmap->width && y < bitmap->height;
	struct color pixel = inside ? *bitmap_at(bitmap, x, y) : (struct color){ 0 };
	const uint8_t above[] = { pixel.r, pixel.g, pixel.b };
	double alpha = pixel.a / 255.0 * properties->opacity;

	if (properties->blend == BLEND_KEY && pixel.r + pixel.g + pixel.b == 0)
		alpha = 0;
	for (int i = 0; i < 3; i++) {
		double expected = expected_value(properties->blend, before[i], above[i], alpha);

		assert_true(fabs(after[i] - expected) <= (alpha == 0 || alpha == 1 ? 0.5 : 1.6));
	}
}

static void any_layer_anywhere_follows_the_formula(void **state)
{
	uint64_t seed = 1;

	for (int round = 0; round < 4000; round++) {
		struct layer_properties properties = {
			.x = (int)random_below(&seed, 20) - 10,
			.y = (int)random_below(&seed, 16) - 8,
			.opacity = edge_or_any(&seed) / 255.0,
			.blend = (enum blend)random_below(&seed, 4),
		};
		struct bitmap bitmap = bitmap_new(1 + (int)random_below(&seed, 12),
						  1 + (int)random_below(&seed, 9));
		uint8_t before[HEIGHT][WIDTH][3], after[HEIGHT][WIDTH][3];

		for (size_t i = 0; i < bitmap_area(&bitmap) * PIXEL_RGBA; i++)
			((uint8_t *)bitmap.pixels)[i] = edge_or_any(&seed);
		for (size_t i = 0; i < sizeof(before); i++)
			((uint8_t *)before)[i] = edge_or_any(&seed);
		memcpy(after, before, sizeof(after));

		blend_bitmap((uint8_t *)after, WIDTH, HEIGHT, &bitmap, &properties);
		for (int i = 0; i < WIDTH * HEIGHT; i++) {
			int x = i % WIDTH, y = i / WIDTH;

			check_pixel(before[y][x], after[y][x], &bitmap, &properties,
				    x - properties.x, y - properties.y);
		}
		bitmap_free(&bitmap);
	}
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(any_layer_anywhere_follows_the_formula),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
