#include <sys/param.h>

#include "daemon/content/effects/effect.h"

enum {
	LOW_FIRE_ROWS = 8, /* a fire up to this tall has a bed of only two or three rows */
	TALL_FIRE_ROWS = 20,
};

/* A row of smooth noise, read from left to right. Places are in 256ths of a cell. */
struct noise {
	uint32_t y, cell;
	int left, right;
};

static int ease(int from, int to, uint32_t place)
{
	return from + (to - from) * (int)(wave((place & 0xff) << 7) >> 8) / 256;
}

static int noise_edge(uint32_t cell, uint32_t y)
{
	return ease((int)(chance(cell, y >> 8) & 0xff), (int)(chance(cell, (y + 256) >> 8) & 0xff),
		    y);
}

static struct noise noise_row(uint32_t y)
{
	return (struct noise){ .y = y, .cell = UINT32_MAX };
}

/* From 0 to 255. */
static int noise_at(struct noise *noise, uint32_t x)
{
	if (x >> 8 != noise->cell) {
		noise->cell = x >> 8;
		noise->left = noise_edge(noise->cell, noise->y);
		noise->right = noise_edge(noise->cell + 1, noise->y);
	}
	return ease(noise->left, noise->right, x);
}

/*
 * How much cooler it is between two flames. A tall fire is parted down to its roots, since a deep
 * bed of yellows is one white slab on mono LEDs.
 */
static int parting(int height, double altitude)
{
	int rows = MIN(MAX(height, LOW_FIRE_ROWS), TALL_FIRE_ROWS) - LOW_FIRE_ROWS;

	return (int)(230 * (1 - altitude) * rows / (TALL_FIRE_ROWS - LOW_FIRE_ROWS));
}

/* From 0 in the middle of a flame to 255 between two. There is one in each cell of @sway. */
static int gap_at(struct noise *sway, uint32_t x)
{
	int gap = (int)(wave(x * 256 + (uint32_t)noise_at(sway, x) * 180) >> 8);

	return gap * gap / 255;
}

/* Two sizes of noise rise at different speeds. Higher rows are cooler and more turbulent. */
static void fire_shade(struct stage *stage, uint8_t *levels)
{
	uint32_t step = (uint32_t)(256 * 8 / (7 + stage->height));

	for (int row = 0; row < stage->height; row++) {
		double altitude = (stage->height - row - 0.5) / stage->height;
		int cooling = (int)(215 * altitude / stage->options.flames);
		int turbulence = 150 + (int)(210 * altitude);
		int depth = parting(stage->height, altitude);
		uint32_t y = (uint32_t)row * step;
		struct noise tongues = noise_row(y / 2 + (uint32_t)(stage->ms * 5 / 8));
		struct noise flicker = noise_row(y + (uint32_t)(stage->ms * 3 / 2));
		struct noise sway = noise_row(y / 3 + (uint32_t)(stage->ms * 3 / 8) + TURN * 16);

		for (uint32_t column = 0; column < (uint32_t)stage->width; column++) {
			int gust = 2 * noise_at(&tongues, column * step) +
				   noise_at(&flicker, column * step * 2 + TURN * 16) - 384;
			int gap = depth ? gap_at(&sway, column * step * 4 / 9) * depth / 256 : 0;

			*levels++ = level_clamp(245 - cooling - gap + gust * turbulence / 640);
		}
	}
}

const struct effect fire_effect = {
	"fire",
	"Fire",
	"Flames that lick up from the bottom edge.",
	OPTION_SPEED | OPTION_PALETTE | OPTION_FLAMES,
	{ .speed = 1, .palette = PALETTE_FIRE, .flames = 0.8 },
	.shade = fire_shade,
};
