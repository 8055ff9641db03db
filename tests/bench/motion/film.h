/* What each LED should have shown over time and what it did show, both in sRGB steps. */
#pragma once

#include "daemon/config/config.h"

enum reel {
	REEL_SOURCE,
	REEL_LEDS,
	REEL_COUNT,
};

struct film;

/* @config must outlive it. */
struct film *film_new(const struct config *config);
void film_free(struct film *film);
/* @chip's LEDs have @steps from @ns on. Each reel may be added to by a thread of its own. */
void film_add(struct film *film, enum reel reel, size_t chip, uint64_t ns,
	      const float steps[CHIP_MAX_LEDS]);
/* The root mean square of the difference between the reels, over that time and the fitted LEDs. */
double film_error(const struct film *film, uint64_t from_ns, uint64_t to_ns);
