/*
 * How fast frames come to a bus, how fast it writes them, and so how much time a frame has. It
 * reads no clock.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

enum {
	PACE_MEMORY = 6, /* frames */
};

struct arrival_mark {
	uint64_t number; /* counts the frames that came to the bus, skipped ones too, from 1 */
	uint64_t ns;
};

/* The members are private. They are in the header only so that the struct can be embedded. */
struct pace {
	struct arrival_mark
		marks[PACE_MEMORY]; /* of the frames that were taken, the newest first */
	double clock_ns;
};

struct pace pace_new(unsigned hz);
/* The frame that is taken now, to which the functions below refer. */
void pace_take(struct pace *pace, struct arrival_mark mark);
/*
 * A write that was expected to take @clocks has kept the bus busy for @ns. Unlike the meter's rate,
 * what this learns is always known, and makes up for errors in that expectation.
 */
void pace_learn(struct pace *pace, double clocks, uint64_t ns);

/* Whether frames come faster than those of @whole_clocks can be written. */
bool pace_is_behind(const struct pace *pace, double whole_clocks);
/* What can be written before the next frame is due. It may be below 0. */
double pace_clocks_left(const struct pace *pace, uint64_t now_ns);
/*
 * When to write the @rest_clocks that were put off, if no other frame comes. The frame is then
 * exact within twice the time of its @whole_clocks after it came.
 */
uint64_t pace_settle_ns(const struct pace *pace, double rest_clocks, double whole_clocks);
/* Whether a part of @part_clocks that begins now leaves time to keep that promise. */
bool pace_allows_part(const struct pace *pace, double part_clocks, double whole_clocks,
		      uint64_t now_ns);
