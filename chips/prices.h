/* Roughly what it costs to change a chip's levels, for choosing among changes before any is sent.
 */
#pragma once

#include "chips/bus.h"
#include "chips/model.h"

/* In SCL clocks. A burst covers LEDs whose indexes follow each other. */
struct chip_prices {
	unsigned visit; /* once, if any level is written */
	unsigned burst; /* for starting each */
	unsigned level; /* for each LED in one */
};

struct chip_prices chip_prices(const struct chip_model *model, struct bus_traits traits);
