/* What one effect provides. Each is a file, listed in effects.c. */
#pragma once

#include "daemon/content/effects/options.h"
#include "daemon/content/effects/palette.h"
#include "daemon/content/effects/shapes.h"
#include "daemon/content/image/bitmap.h"

struct config;

/* All that an effect draws from. */
struct stage {
	int x, y, width, height; /* of the layer */
	const struct config *config;
	struct effect_options options;
	uint64_t ms; /* the effect's own time, which passes at its speed and never goes back */
	void *state; /* plain bytes, which a layer that replaces this one copies */
};

struct effect {
	const char *name, *title, *description;
	unsigned options; /* bits of enum effect_option */
	struct effect_options defaults;

	/* For effects with state, which is zeroed before start(). */
	size_t (*state_size)(const struct stage *stage);
	void (*start)(struct stage *stage);

	/* One of these two. Levels come zeroed, rows first, and take the palette or the colour. */
	void (*shade)(struct stage *stage, uint8_t *levels);
	void (*paint)(struct stage *stage, struct bitmap *bitmap);
};

extern const struct effect plasma_effect, fire_effect, rainbow_effect, rain_effect, sparkle_effect,
	life_effect, ripple_effect, starfield_effect, pulse_effect, wiring_effect;

/* The layer as lanes that run in the direction of its options; steps are between pixel indexes. */
struct lanes {
	int count, length;
	int first, lane_step, step;
};

static inline struct lanes stage_lanes(const struct stage *stage)
{
	int width = stage->width, height = stage->height;
	const struct lanes by_direction[] = {
		[DIRECTION_LEFT] = { height, width, width - 1, width, -1 },
		[DIRECTION_RIGHT] = { height, width, 0, width, 1 },
		[DIRECTION_UP] = { width, height, (height - 1) * width, 1, -width },
		[DIRECTION_DOWN] = { width, height, 0, 1, width },
	};

	return by_direction[stage->options.direction];
}

static inline int lanes_index(const struct lanes *lanes, int lane, int along)
{
	return lanes->first + lane * lanes->lane_step + along * lanes->step;
}

/* The density as a limit for a random byte. */
static inline uint32_t stage_density(const struct stage *stage)
{
	return (uint32_t)(stage->options.density * 256);
}
