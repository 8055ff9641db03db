/* How far a text has scrolled: a function of the time, so that a late frame adds no error. */
#pragma once

#include <stdint.h>

struct motion {
	enum motion_direction {
		MOTION_NONE,
		MOTION_LEFT,
		MOTION_UP
	} direction;
	int length; /* of the text, in pixels */
	int period; /* the length plus the gap before the text repeats */
	double speed;

	/* The position at a known time, from which later positions are calculated. */
	uint64_t origin_ms;
	int origin;
	uint64_t origin_phase; /* millionths of a step */
};

/* Starts @motion at @previous's position if both scroll the same way, or else at the beginning. */
void motion_start(struct motion *motion, const struct motion *previous, uint64_t ms);
/* From 0 to below the period. */
int motion_position(const struct motion *motion, uint64_t ms);
/* When the position next changes, or MOMENT_NEVER. */
uint64_t motion_next_ms(const struct motion *motion, uint64_t ms);
