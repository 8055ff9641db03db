/* Frames that go through the real output to one simulated bus, whose LEDs are filmed. */
#pragma once

#include <uv.h>

#include "daemon/config/config.h"

struct showing_result {
	double error; /* in sRGB steps */
	double updates_per_second;
	uint64_t partial_frames;
	double settling; /* from the last frame until it was exact, in times of a whole frame */
};

struct showing;

/* @config must outlive it. Any fault ends the program. */
struct showing *showing_new(uv_loop_t *loop, const struct config *config, bool exact);
void showing_send(struct showing *showing, const uint8_t *rgb);
/* What came before does not count. */
void showing_begin_counting(struct showing *showing);
/* Call this when the next frame would have been due. */
void showing_end_counting(struct showing *showing);
bool showing_is_exact(const struct showing *showing);
/* Frees one that is exact. The loop must run once more. */
struct showing_result showing_finish(struct showing *showing);
