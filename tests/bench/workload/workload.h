/* Endless runs of frames, the same every time. They end the program if they cannot be made. */
#pragma once

#include "daemon/config/config.h"

enum workload_kind {
	WORKLOAD_TEXT,
	WORKLOAD_EVERY_LED,
	WORKLOAD_CLOCK,
	WORKLOAD_METER,
	WORKLOAD_SPRITE,
	WORKLOAD_LIFE,
	WORKLOAD_VIDEO,
	WORKLOAD_FADE,
	WORKLOAD_CAMERA,
	WORKLOAD_TEXT_ON_PLASMA,
	WORKLOAD_TALL_TEXT_ON_PLASMA,
	WORKLOAD_FIRE,
	WORKLOAD_COUNT,
	/* From here on they change nearly every LED, so their clocks a frame tell nothing new. */
	WORKLOAD_FIRST_BUSY = WORKLOAD_FADE,
};

enum {
	WORKLOAD_FRAMES_PER_SECOND = 60, /* for those whose parts move at their own pace */
};

struct workload;

const char *workload_name(enum workload_kind kind);
/* Whether the canvas of @config is large enough. */
bool workload_fits(enum workload_kind kind, const struct config *config);
/* Fills the canvas of @config, which must outlive it. */
struct workload *workload_new(enum workload_kind kind, const struct config *config);
void workload_free(struct workload *workload);
/* The next frame as RGB, good until the next call. */
const uint8_t *workload_next(struct workload *workload);
