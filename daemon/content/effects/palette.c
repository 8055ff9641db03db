#include "daemon/content/effects/palette.h"

enum {
	STOP_COUNT = 6,
	STOP_SPACING = 255 / (STOP_COUNT - 1),
};

const char *const palette_names[PALETTE_COUNT + 1] = {
	"sunset", "fire", "ocean", "forest", "aurora", "neon", "gold", "white", NULL,
};

static const uint32_t stops[PALETTE_COUNT][STOP_COUNT] = {
	[PALETTE_SUNSET] = { 0x000000, 0x38108c, 0xb0189c, 0xff4858, 0xffa020, 0xfff4b0 },
	[PALETTE_FIRE] = { 0x000000, 0x900800, 0xf03800, 0xff8800, 0xffd020, 0xffffc8 },
	[PALETTE_OCEAN] = { 0x000000, 0x0820a0, 0x0068e8, 0x00b8f0, 0x60f0f0, 0xf0ffff },
	[PALETTE_FOREST] = { 0x000000, 0x004820, 0x009028, 0x30d020, 0xa0f030, 0xf8ffc0 },
	[PALETTE_AURORA] = { 0x000000, 0x401088, 0x1060d0, 0x00c0a0, 0x50ff70, 0xe8ffd0 },
	[PALETTE_NEON] = { 0x000000, 0x3000b0, 0xc000e0, 0xff40b0, 0x50e0ff, 0xe8ffff },
	[PALETTE_GOLD] = { 0x000000, 0x582800, 0xa86000, 0xe8a010, 0xffd860, 0xffffe8 },
	[PALETTE_WHITE] = { 0x000000, 0x333333, 0x666666, 0x999999, 0xcccccc, 0xffffff },
};

static uint8_t channel_at(const uint32_t *palette, unsigned level, unsigned shift)
{
	unsigned below = level / STOP_SPACING, part = level % STOP_SPACING;
	unsigned from = palette[below] >> shift & 0xff;
	unsigned to = palette[part ? below + 1 : below] >> shift & 0xff;

	return (uint8_t)((from * (STOP_SPACING - part) + to * part) / STOP_SPACING);
}

void ramp_from_palette(struct ramp *ramp, enum palette palette)
{
	for (unsigned level = 0; level < 256; level++)
		ramp->colors[level] = (struct color){ channel_at(stops[palette], level, 16),
						      channel_at(stops[palette], level, 8),
						      channel_at(stops[palette], level, 0), 255 };
}

void ramp_from_color(struct ramp *ramp, struct color color)
{
	for (unsigned level = 0; level < 256; level++)
		ramp->colors[level] = (struct color){ (uint8_t)(color.r * level / 255),
						      (uint8_t)(color.g * level / 255),
						      (uint8_t)(color.b * level / 255), color.a };
}
