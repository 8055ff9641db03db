/* The options of effects. One table drives their reading, describing and schema. */
#pragma once

#include "daemon/base/fields.h"

/* The values of all options. An effect looks only at those that it lists. */
struct effect_options {
	double speed, size, density, flames;
	int palette, direction, rhythm;
	struct color color;
};

/* Bits, in the order in which options are listed. */
enum effect_option {
	OPTION_SPEED = 1 << 0,
	OPTION_PALETTE = 1 << 1,
	OPTION_COLOR = 1 << 2,
	OPTION_SIZE = 1 << 3,
	OPTION_DENSITY = 1 << 4,
	OPTION_FLAMES = 1 << 5,
	OPTION_DIRECTION = 1 << 6,
	OPTION_RHYTHM = 1 << 7,
};

enum direction {
	DIRECTION_LEFT,
	DIRECTION_RIGHT,
	DIRECTION_UP,
	DIRECTION_DOWN,
};

enum rhythm {
	RHYTHM_BREATHE,
	RHYTHM_HEARTBEAT,
	RHYTHM_BLINK,
};

/* These handle only the options whose bits are in @set. */
void effect_options_read(struct effect_options *values, unsigned set, struct fields *fields);
void effect_options_describe(const struct effect_options *values, unsigned set, json_t *object);
json_t *effect_options_schema(const struct effect_options *defaults, unsigned set);
