#include <sys/param.h>

#include "daemon/content/effects/effect.h"

enum {
	PERIOD_MS = 5000,
	SHORTEST_WAVELENGTH = 12,
};

/* Full for a third of the turn, dark for a third, and sloping between. */
static uint8_t primary(uint32_t phase)
{
	return level_clamp((int)(wave(phase) >> 7) - 128);
}

static void rainbow_paint(struct stage *stage, struct bitmap *bitmap)
{
	struct lanes lanes = stage_lanes(stage);
	int step = (int)(TURN / (MAX(lanes.length, SHORTEST_WAVELENGTH) * stage->options.size));
	uint32_t start = phase_at(stage->ms, PERIOD_MS);

	for (int lane = 0; lane < lanes.count; lane++) {
		for (int along = 0; along < lanes.length; along++) {
			int place = 2 * along - lanes.length + lane - lanes.count / 2;
			uint32_t hue = (uint32_t)(place * step / 2) - start;

			bitmap->pixels[lanes_index(&lanes, lane, along)] =
				(struct color){ primary(hue), primary(hue - TURN / 3),
						primary(hue + TURN / 3), 255 };
		}
	}
}

const struct effect rainbow_effect = {
	"rainbow",
	"Rainbow",
	"Slanted bands of every hue, gliding by.",
	OPTION_SPEED | OPTION_SIZE | OPTION_DIRECTION,
	{ .speed = 1, .size = 1, .direction = DIRECTION_RIGHT },
	.paint = rainbow_paint,
};
