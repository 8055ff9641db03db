#include "daemon/content/effects/effect.h"

enum {
	RISE = 32, /* of the 256 parts of a twinkle */
};

static uint8_t twinkle(uint32_t age)
{
	uint32_t left = 255 - (age - RISE) * 255 / (255 - RISE);

	return (uint8_t)(age < RISE ? age * 256 / RISE : left * left / 255);
}

/* Each pixel has its own period, and may twinkle once in each. */
static void sparkle_shade(struct stage *stage, uint8_t *levels)
{
	uint32_t area = (uint32_t)(stage->width * stage->height), density = stage_density(stage);

	for (uint32_t i = 0; i < area; i++) {
		uint32_t bits = chance(i, 0);
		uint64_t beats = (stage->ms * (128 + (bits & 0x7f)) >> 10) + (bits >> 8);

		if ((chance(bits, (uint32_t)(beats >> 8)) & 0xff) < density)
			levels[i] = twinkle(beats & 0xff);
	}
}

const struct effect sparkle_effect = {
	"sparkle",
	"Sparkle",
	"Points of light that flare and die away.",
	OPTION_SPEED | OPTION_PALETTE | OPTION_DENSITY,
	{ .speed = 1, .palette = PALETTE_GOLD, .density = 0.3 },
	.shade = sparkle_shade,
};
