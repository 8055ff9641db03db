/* What every chip should hold: the canvas, overrides and breathing, within the power limit. */
#pragma once

#include "daemon/output/levels.h"

struct wall;

/* @config must outlive the wall. */
struct wall *wall_new(const struct config *config);
/* Takes NULL. */
void wall_free(struct wall *wall);

/* These two count from the next wall_render(). */
void wall_set_override(struct wall *wall, size_t chip, int value);
void wall_set_breathing(struct wall *wall, size_t chip, const struct breathing *breathing);

/* Allocates nothing. */
void wall_render(struct wall *wall, const uint8_t *rgb, const struct settings *settings,
		 const struct chip_tuning *tunings);

/*
 * One for each of config.chips. The level of a breathing LED is its program's peak: the chip
 * ignores it, and every estimate made from the frame errs on the safe side.
 */
const struct chip_frame *wall_frames(const struct wall *wall);
/* Whether the last rendering gave any chip of @bus another frame. */
bool wall_changed(const struct wall *wall, const struct bus_config *bus);
const struct levels *wall_levels(const struct wall *wall, size_t chip);
double wall_power_share(const struct wall *wall);
