/* How far a text has scrolled: a function of the time, so that a late frame adds no error. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct motion {
	enum motion_direction {
		MOTION_NONE,
		MOTION_LEFT,
		MOTION_RIGHT,
		MOTION_UP
	} direction;
	int length; /* of the text, in pixels */
	int period; /* the length plus the gap before the text repeats */
	double speed;
	int rest;   /* at the start of each pass, as the pixels that it would scroll in that time */
	int passes; /* after which it stops, with the text gone; 0 for never */

	/* How far it had come at a known time, from which later positions are calculated. */
	uint64_t origin_ms;
	uint64_t origin;       /* in pixels, with all earlier passes and rests */
	uint64_t origin_phase; /* millionths of a step */
};

/*
 * Starts @motion at @previous's position if both scroll the same way, or else at the beginning.
 * @shift is by how many pixels the part that has scrolled past has grown.
 */
void motion_start(struct motion *motion, const struct motion *previous, uint64_t ms, int shift);
/* From 0 to below the period. */
int motion_position(const struct motion *motion, uint64_t ms);
/* When the position next changes, or MOMENT_NEVER. */
uint64_t motion_next_ms(const struct motion *motion, uint64_t ms);
/* Whether the text will not come round again. */
bool motion_is_last_pass(const struct motion *motion, uint64_t ms);
/* When the last pass ends, or MOMENT_NEVER. */
uint64_t motion_end_ms(const struct motion *motion);
