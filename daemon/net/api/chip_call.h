/* What the routes of a single chip share. */
#pragma once

#include "daemon/net/api/call.h"

/* Sets call.chip from call.name. */
bool call_find_chip(struct api_call *call);
/* The same, for a chip whose model has @feature, which @what names as in "has no @what". */
bool call_find_chip_with(struct api_call *call, enum chip_feature feature, const char *what);
const struct chip_config *call_chip_config(const struct api_call *call);
/* Reads @key, a list of the indexes of fitted LEDs, into @leds, which it clears first. */
bool call_read_leds(const struct api_call *call, struct fields *fields, const char *key,
		    bool leds[CHIP_MAX_LEDS]);
