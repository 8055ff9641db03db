#include <sys/param.h>

#include "daemon/content/effects/effect.h"

/* Each lane scrolls at its own speed, and is divided into stretches that may each hold a drop. */
static void shade_lane(const struct stage *stage, const struct lanes *lanes, int lane,
		       uint8_t *levels)
{
	uint32_t bits = chance((uint32_t)lane, 0), density = stage_density(stage);
	uint32_t pixels_a_second = (uint32_t)(6 + MIN(lanes->length, 64) / 3);
	/* Lengths are in 256ths of a pixel. */
	uint32_t tail = (uint32_t)MIN(3 + lanes->length / 3, 16) * 256, stretch = 2 * tail;
	uint64_t slid = stage->ms * pixels_a_second * (160 + (bits & 0x7f)) / 1000 + (bits >> 8);
	uint32_t drop = (uint32_t)(slid / stretch), place = (uint32_t)(slid % stretch);
	uint32_t fade = (255 << 16) / tail;

	for (int along = lanes->length - 1; along >= 0; along--) {
		uint32_t luck = chance(bits, drop);
		int behind = (int)place - (int)pick(luck >> 16, stretch - tail - 256);
		int level = behind < 256 ? behind : 255 - (behind - 256) * (int)fade / 65536;

		if ((luck & 0xff) < density)
			levels[lanes_index(lanes, lane, along)] = level_clamp(level);
		place += 256;
		if (place >= stretch) {
			place -= stretch;
			drop++;
		}
	}
}

static void rain_shade(struct stage *stage, uint8_t *levels)
{
	struct lanes lanes = stage_lanes(stage);

	for (int lane = 0; lane < lanes.count; lane++)
		shade_lane(stage, &lanes, lane, levels);
}

const struct effect rain_effect = {
	"rain",
	"Rain",
	"Bright drops with fading tails.",
	OPTION_SPEED | OPTION_PALETTE | OPTION_DENSITY | OPTION_DIRECTION,
	{ .speed = 1, .palette = PALETTE_FOREST, .density = 0.5, .direction = DIRECTION_DOWN },
	.shade = rain_shade,
};
