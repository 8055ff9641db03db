/* Works out each chip's frame from the canvas, overrides and breathing, within the power limit. */
#pragma once

#include "daemon/output/levels.h"

struct mapper;

/* @config must outlive the mapper. */
struct mapper *mapper_new(const struct config *config);
/* Takes NULL. */
void mapper_free(struct mapper *mapper);

/* These two take effect at the next mapper_render(). An override is a grey, or -1 for none. */
void mapper_set_override(struct mapper *mapper, size_t chip, int value);
void mapper_set_breathing(struct mapper *mapper, size_t chip, const struct breathing *breathing);

/* Allocates nothing. */
void mapper_render(struct mapper *mapper, const uint8_t *rgb, const struct settings *settings,
		   const struct chip_tuning *tunings);

/*
 * One frame for each of config.chips. A breathing LED's level is set to its program's peak. The
 * driver ignores that level, but it makes power estimates err on the safe side.
 */
const struct chip_frame *mapper_frames(const struct mapper *mapper);
/* Whether the last mapper_render() changed the frame of any chip on @bus. */
bool mapper_changed(const struct mapper *mapper, const struct bus_config *bus);
const struct levels *mapper_levels(const struct mapper *mapper, size_t chip);
double mapper_power_share(const struct mapper *mapper);
