/* From pixels to a chip's current and levels, and from those back to light. Only arithmetic. */
#pragma once

#include "chips/chip.h"
#include "daemon/config/config.h"

enum {
	PIXEL_VALUES = 256,
};

/* The light, from 0 to 1, of each pixel value. Starts zeroed. */
struct gamma_curve {
	double gamma;
	double light[PIXEL_VALUES];
};

/* How one chip shows each pixel value. Starts zeroed but for @chip. */
struct levels {
	const struct chip_config *chip;
	double gamma, brightness, asked_ma; /* what the rest was made from */
	double full_ma;
	uint8_t current_code;
	uint8_t by_value[PIXEL_VALUES];
};

/* These two cost next to nothing unless their arguments have changed. */
void gamma_curve_set(struct gamma_curve *curve, double gamma);
void levels_tune(struct levels *levels, const struct gamma_curve *curve, double brightness,
		 double current_ma);

/* Sets the current and every level of @frame from a canvas of RGB that is @width across. */
void levels_render(const struct levels *levels, const uint8_t *rgb, int width,
		   struct chip_frame *frame);
/* Likewise, as if every pixel were the grey @value. */
void levels_fill(const struct levels *levels, uint8_t value, struct chip_frame *frame);
/* The reverse, without gamma or brightness: raises each LED's pixel to the light of its @ma. */
void levels_paint(const struct levels *levels, const double ma[CHIP_MAX_LEDS], uint8_t *rgb,
		  int width);

/* The mean current that @frame sends through each LED, by LED index, and through them all. */
void levels_estimate(const struct chip_wiring *wiring, const struct chip_frame *frame,
		     double ma[CHIP_MAX_LEDS]);
double levels_power_ma(const struct chip_wiring *wiring, const struct chip_frame *frame);
