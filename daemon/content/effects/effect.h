/* The interface of one effect. Each effect has its own file, and is listed in effects.c. */
#pragma once

#include "daemon/content/effects/options.h"
#include "daemon/content/effects/palette.h"
#include "daemon/content/effects/shapes.h"
#include "daemon/content/image/bitmap.h"

struct config;

/* The inputs from which an effect draws. */
struct stage {
	int x, y, width, height; /* of the layer */
	const struct config *config;
	struct effect_options options;
	uint64_t ms; /* the effect's own time, which passes at its speed and never goes back */
	void *state; /* holds no pointers, since a replacing layer copies its bytes */
};

struct effect {
	const char *name, *title, *description;
	unsigned options; /* bits of enum effect_option */
	struct effect_options defaults;

	/* For effects with state, which is zeroed before start(). */
	size_t (*state_size)(const struct stage *stage);
	void (*start)(struct stage *stage);

	/*
	 * An effect sets one of these two. paint() sets colours itself. shade() fills in a level
	 * for each pixel, row by row, starting from zeros; the palette or colour option then
	 * colours them.
	 */
	void (*shade)(struct stage *stage, uint8_t *levels);
	void (*paint)(struct stage *stage, struct bitmap *bitmap);
};

extern const struct effect plasma_effect, fire_effect, rainbow_effect, rain_effect, sparkle_effect,
	life_effect, ripple_effect, starfield_effect, pulse_effect, wiring_effect;

/*
 * The layer as parallel lanes, rows or columns, that run in the effect's direction. @first,
 * @lane_step and @step are in pixel indexes.
 */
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

/* The density as a threshold: a random byte is below it with that probability. */
static inline uint32_t stage_density(const struct stage *stage)
{
	return (uint32_t)(stage->options.density * 256);
}
