/* How far a text has scrolled: a function of the time, so that a late frame adds no error. */
#pragma once

#include <stdint.h>

struct motion {
	enum direction {
		DIRECTION_NONE,
		DIRECTION_LEFT,
		DIRECTION_UP
	} direction;
	int length; /* of the text, in pixels */
	int period; /* with the gap after it */
	double speed;

	/* Where it was at one time. */
	uint64_t origin_ms;
	int origin;
	uint64_t origin_phase; /* millionths of a step */
};

/* Sets @motion off from where @previous is, if that goes the same way, or else from the start. */
void motion_start(struct motion *motion, const struct motion *previous, uint64_t ms);
/* From 0 to below the period. */
int motion_position(const struct motion *motion, uint64_t ms);
/* When the position next changes, or MOMENT_NEVER. */
uint64_t motion_next_ms(const struct motion *motion, uint64_t ms);
