/*
 * What other ways of writing a chip would cost, in SCL clocks. Worked out from the chips'
 * protocols, and sharing nothing with the planner or the drivers, so that it can judge them.
 * All leave an unchanged chip alone, and none looks after a chip's health.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum strategy {
	STRATEGY_MINIMUM,       /* the fewest clocks that lose nothing */
	STRATEGY_WHOLE,         /* every level, in one burst */
	STRATEGY_FIRST_TO_LAST, /* one burst over all that changed */
	STRATEGY_COUNT,
};

/* One chip's frames so far, under one strategy. */
struct tally {
	enum strategy strategy;
	size_t level_count;
	bool has_pointer;   /* a message begins with a register; ET61629 has none */
	uint64_t clocks[2]; /* the fewest that leave ADS at 0 and at 1; with a pointer, the first */
};

/* @model is a name such as "ET61128". The chip has been set up, with ADS at 0. */
struct tally tally_begin(enum strategy strategy, const char *model);
/* Adds the frame that takes the chip's levels from @before to @after. */
void tally_add(struct tally *tally, const uint8_t *before, const uint8_t *after);
uint64_t tally_clocks(const struct tally *tally);
