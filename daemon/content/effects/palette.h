/* Colours for levels of light. Each palette grows lighter all the way, so it suits mono LEDs. */
#pragma once

#include "daemon/base/color.h"

enum palette {
	PALETTE_SUNSET,
	PALETTE_FIRE,
	PALETTE_OCEAN,
	PALETTE_FOREST,
	PALETTE_AURORA,
	PALETTE_NEON,
	PALETTE_GOLD,
	PALETTE_WHITE,
	PALETTE_COUNT,
};

/* Ends with NULL. */
extern const char *const palette_names[PALETTE_COUNT + 1];

struct ramp {
	struct color colors[256];
};

void ramp_from_palette(struct ramp *ramp, enum palette palette);
/* From black to @color, all with its alpha. */
void ramp_from_color(struct ramp *ramp, struct color color);
