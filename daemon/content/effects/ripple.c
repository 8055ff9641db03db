#include <math.h>
#include <stdlib.h>
#include <sys/param.h>

#include "daemon/content/effects/effect.h"

/* Distances are in 16ths of a pixel. */
enum {
	MOST_REACH = 20, /* in pixels */
	LIFETIME_MS = 2600,
	CREST = 26, /* from the top of a ring to its foot */
	WAKE = 56,  /* from the first ring to the second */
};

struct distances {
	uint16_t to[MOST_REACH + 1][MOST_REACH + 1];
};

struct drop {
	int x, y, reach;
	int age; /* from 0 to 255 */
};

static size_t ripple_state_size(const struct stage *stage)
{
	return sizeof(struct distances);
}

static void ripple_start(struct stage *stage)
{
	struct distances *distances = stage->state;

	for (int y = 0; y <= MOST_REACH; y++) {
		for (int x = 0; x <= MOST_REACH; x++)
			distances->to[y][x] = (uint16_t)(16 * hypot(x, y));
	}
}

static int ring(int offset)
{
	return abs(offset) < CREST ? 255 - offset * offset * 255 / (CREST * CREST) : 0;
}

static void shade_drop(const struct stage *stage, const struct drop *drop, uint8_t *levels)
{
	const struct distances *distances = stage->state;
	int radius = drop->age * drop->reach / 16 - CREST;
	int strength = 255 - drop->age * drop->age / 255;
	int extent = (radius + CREST) / 16;

	for (int y = MAX(drop->y - extent, 0); y <= MIN(drop->y + extent, stage->height - 1); y++) {
		for (int x = MAX(drop->x - extent, 0); x <= MIN(drop->x + extent, stage->width - 1);
		     x++) {
			int offset = distances->to[abs(y - drop->y)][abs(x - drop->x)] - radius;
			int light = ring(offset) + ring(offset + WAKE) / 3;
			uint8_t *level = &levels[y * stage->width + x];

			*level = level_clamp(*level + light * strength / 256);
		}
	}
}

/* Each source lets one drop fall after another, somewhere new each time. */
static void ripple_shade(struct stage *stage, uint8_t *levels)
{
	int reach = MIN(7 + MIN(stage->width, stage->height) / 3, MOST_REACH);
	int room = stage->width * MAX(stage->height, reach) / (reach * reach);
	uint32_t sources = (uint32_t)ceil((4 + 2 * room) * stage->options.density);

	for (uint32_t source = 0; source < sources; source++) {
		/* 158 / 256 is the golden ratio, which staggers any number of sources evenly. */
		uint64_t time = stage->ms * 256 / LIFETIME_MS + 100 + (uint64_t)source * 158;
		uint32_t bits = chance(source, (uint32_t)(time >> 8));
		struct drop drop = { (int)pick(bits, (uint32_t)stage->width),
				     (int)pick(bits >> 16, (uint32_t)stage->height), reach,
				     (int)(time & 0xff) };

		shade_drop(stage, &drop, levels);
	}
}

const struct effect ripple_effect = {
	"ripple",
	"Ripple",
	"Rings that spread from drops on still water.",
	OPTION_SPEED | OPTION_PALETTE | OPTION_DENSITY,
	{ .speed = 1, .palette = PALETTE_OCEAN, .density = 0.5 },
	ripple_state_size,
	ripple_start,
	.shade = ripple_shade,
};
