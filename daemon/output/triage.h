/*
 * Chooses which changes of a frame a bus writes when it has no time for all: those that take away
 * the most visible error for their clocks. It only calculates, and allocates only when it is made.
 *
 * An error is in steps: the difference of two 8-bit sRGB greys, of which 255 is the chip's white.
 * Here @chip counts from the bus's first chip.
 */
#pragma once

#include "chips/chip.h"
#include "daemon/config/config.h"

enum {
	TRIAGE_MOST_STEPS = 8, /* a larger change is never put off */
};

struct triage_change {
	const struct chip_frame *held;   /* NULL if nothing of it can stay */
	const struct chip_frame *wanted; /* NULL if there is nothing to write. It must stay valid */
	uint8_t white;                   /* the level of a white pixel */
};

struct triage_terms {
	double clocks; /* that there is time for. What may not be put off can take more */
	/*
	 * The share of the bus's LEDs whose turn has come, however small their errors. Each choice
	 * goes on where the last one stopped, so that no LED starves.
	 */
	double sweep;
	bool saves_power; /* the bus must draw no more than it would with the whole frame */
};

struct triage_choice {
	double clocks, rest_clocks; /* of what is chosen, and of what is put off */
	unsigned leds;              /* that are put off */
	double steps;               /* the largest of their errors */
};

struct triage;

/* For config.buses[@bus]. @config must outlive it. */
struct triage *triage_new(const struct config *config, size_t bus);
/* Takes NULL. */
void triage_free(struct triage *triage);

/* Call this for every chip before a choice. Returns the clocks that the whole change would take. */
double triage_examine(struct triage *triage, size_t chip, struct triage_change change,
		      struct bus_traits traits);
struct triage_choice triage_choose(struct triage *triage, struct triage_terms terms);

/* The rest give the last choice. */

/* What to write to a chip that had a wanted frame. */
const struct chip_frame *triage_frame(const struct triage *triage, size_t chip);
/* The chip to write in @turn, from 0. The most visible changes come first. */
size_t triage_chip_in_turn(const struct triage *triage, size_t turn);
