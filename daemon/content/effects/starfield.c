#include <stdlib.h>
#include <sys/param.h>

#include "daemon/content/effects/effect.h"

enum {
	FLIGHT_MS = 3000,
	MOST_STARS = 2000,
};

/* Shares a point, in 256ths of a pixel, among four pixels, so that it moves smoothly. */
static void shade_point(const struct stage *stage, int x, int y, int light, uint8_t *levels)
{
	for (int corner = 0; corner < 4; corner++) {
		int column = (x + 256) / 256 - 1 + corner % 2,
		    row = (y + 256) / 256 - 1 + corner / 2;
		int share = MAX(256 - abs(x - column * 256), 0) * MAX(256 - abs(y - row * 256), 0);

		if (column < 0 || column >= stage->width || row < 0 || row >= stage->height)
			continue;

		uint8_t *level = &levels[row * stage->width + column];
		*level = level_clamp(*level + light * share / 65536);
	}
}

/* From the middle of a @side to past its end, as @nearness goes from 0 to 1. */
static int project(int side, float heading, float nearness)
{
	return (int)(128 * ((float)(side - 1) + (float)side * heading / (2.2F - 2 * nearness)));
}

static void starfield_shade(struct stage *stage, uint8_t *levels)
{
	int room = MIN(14 + stage->width * stage->height / 7, MOST_STARS);
	uint32_t stars = (uint32_t)(room * stage->options.density) + 1;
	uint64_t flown = stage->ms * TURN / FLIGHT_MS;

	for (uint32_t star = 0; star < stars; star++) {
		uint64_t time = flown + chance(star, 0);
		uint32_t bits = chance(star, (uint32_t)(time / TURN));
		float nearness = (float)(uint32_t)(time % TURN) / TURN;
		float across = (float)(bits & 0xffff) / 32768 - 1;
		float down = (float)(bits >> 16) / 32768 - 1;
		/*
		 * A star that comes straight at us never leaves the layer, so stars fade at the
		 * end.
		 */
		int light = (int)(MIN(nearness, 8 * (1 - nearness)) * 700);

		shade_point(stage, project(stage->width, across, nearness),
			    project(stage->height, down, nearness), light, levels);
	}
}

const struct effect starfield_effect = {
	"starfield",
	"Starfield",
	"A flight through stars that stream out from the middle.",
	OPTION_SPEED | OPTION_COLOR | OPTION_DENSITY,
	{ .speed = 1, .color = { 255, 255, 255, 255 }, .density = 0.5 },
	.shade = starfield_shade,
};
