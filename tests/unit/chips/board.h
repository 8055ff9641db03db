/* A chip's driver on a simulated chip, in virtual time. */
#pragma once

#include "chips/sim/sim.h"
#include "tests/unit/chips/rig.h"

struct board {
	struct sim *own_sim; /* NULL on another board's world */
	struct sim *sim;
	struct sim_chip *model;
	struct bus *bus;
	struct pin *irq;
	struct chip_wiring wiring;
	struct chip_frame frame; /* starts black, at code 0, with the default settings */
	struct chip *chip;
};

/* Lit, in @sim or, for NULL, in a world of its own. */
void board_open(struct board *board, struct sim *sim, struct chip_wiring wiring);
/* Fails the test if the chip was ever misused. */
void board_close(struct board *board);
void board_show(struct board *board);
/* What LED @led shines at, as a level at the frame's current. */
unsigned board_level(struct board *board, unsigned led);
