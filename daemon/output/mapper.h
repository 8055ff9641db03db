/* What every chip should hold: the canvas, overrides and breathing, within the power limit. */
#pragma once

#include "daemon/output/levels.h"

struct mapper;

/* @config must outlive the mapper. */
struct mapper *mapper_new(const struct config *config);
/* Takes NULL. */
void mapper_free(struct mapper *mapper);

/* These two count from the next mapper_render(). */
void mapper_set_override(struct mapper *mapper, size_t chip, int value);
void mapper_set_breathing(struct mapper *mapper, size_t chip, const struct breathing *breathing);

/* Allocates nothing. */
void mapper_render(struct mapper *mapper, const uint8_t *rgb, const struct settings *settings,
		   const struct chip_tuning *tunings);

/*
 * One for each of config.chips. The level of a breathing LED is its program's peak: the chip
 * ignores it, and every estimate made from the frame errs on the safe side.
 */
const struct chip_frame *mapper_frames(const struct mapper *mapper);
/* Whether the last rendering gave any chip of @bus another frame. */
bool mapper_changed(const struct mapper *mapper, const struct bus_config *bus);
const struct levels *mapper_levels(const struct mapper *mapper, size_t chip);
double mapper_power_share(const struct mapper *mapper);
