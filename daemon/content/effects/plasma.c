#include <math.h>

#include "daemon/content/effects/effect.h"

static void plasma_shade(struct stage *stage, uint8_t *levels)
{
	double wavelength = (14 + sqrt(stage->width * stage->height)) * stage->options.size;
	uint32_t step = (uint32_t)(TURN / wavelength);
	/* The periods are unrelated, so that the picture does not repeat. */
	uint32_t sway = phase_at(stage->ms, 11300), swell = phase_at(stage->ms, 8900);
	uint32_t drift = phase_at(stage->ms, 14900), flow = phase_at(stage->ms, 6100);

	for (int row = 0; row < stage->height; row++) {
		uint32_t y = (uint32_t)(row - stage->height / 2) * step;
		uint32_t bend = wave(y + sway) / 3;

		for (int column = 0; column < stage->width; column++) {
			uint32_t x = (uint32_t)(column - stage->width / 2) * step;
			uint32_t across = wave(x + bend + drift);
			uint32_t down = wave(y + wave(x - swell) / 4 - flow);
			uint32_t slant = wave((uint32_t)((int32_t)(x + y) / 8 * 5) + swell);

			*levels++ = (uint8_t)(wave((across + down + slant) * 2 / 5 + drift) >> 8);
		}
	}
}

const struct effect plasma_effect = {
	"plasma",
	"Plasma",
	"Soft bands of light that melt into each other.",
	OPTION_SPEED | OPTION_PALETTE | OPTION_SIZE,
	{ .speed = 1, .palette = PALETTE_SUNSET, .size = 1 },
	.shade = plasma_shade,
};
