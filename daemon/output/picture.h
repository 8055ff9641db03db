/* What every chip should hold: the canvas, overrides and breathing, within the power limit. */
#pragma once

#include "daemon/output/levels.h"

struct picture;

/* @config must outlive the picture. */
struct picture *picture_new(const struct config *config);
/* Takes NULL. */
void picture_free(struct picture *picture);

/* These two count from the next picture_render(). */
void picture_set_override(struct picture *picture, size_t chip, int value);
void picture_set_breathing(struct picture *picture, size_t chip, const struct breathing *breathing);

/* Allocates nothing. */
void picture_render(struct picture *picture, const uint8_t *rgb, const struct settings *settings,
		    const struct chip_tuning *tunings);

/*
 * One for each of config.chips. The level of a breathing LED is its program's peak: the chip
 * ignores it, and every estimate made from the frame errs on the safe side.
 */
const struct chip_frame *picture_frames(const struct picture *picture);
/* Whether the last rendering gave any chip of @bus another frame. */
bool picture_changed(const struct picture *picture, const struct bus_config *bus);
const struct levels *picture_levels(const struct picture *picture, size_t chip);
double picture_power_share(const struct picture *picture);
