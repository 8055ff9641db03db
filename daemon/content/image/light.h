/* Converts between a pixel's values and the light that they give at the default gamma of 2.2. */
#pragma once

#include <math.h>
#include <stdint.h>

enum {
	LIGHT_FULL_ROOT = 512,
	/* Enough to tell 1 from 0. Two lights times an image's area still fit in 64 bits. */
	LIGHT_FULL = LIGHT_FULL_ROOT * LIGHT_FULL_ROOT,
};

/* LIGHT_FULL * (value / 255) ^ 2.2, rounded. No two are the same. */
extern const uint32_t light_of_value[UINT8_MAX + 1];
/* The value below 255 whose light is nearest to the square of the index. */
extern const uint8_t light_value_of_root[LIGHT_FULL_ROOT + 1];

/* The value whose light is nearest to @light. Its square root leaves two to choose from. */
static inline uint8_t light_to_value(uint32_t light)
{
	unsigned value = light_value_of_root[(int)sqrtf((float)light)];

	return (uint8_t)(value + (2 * light > light_of_value[value] + light_of_value[value + 1]));
}
