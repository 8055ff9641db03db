/* A GPIO line that this process has claimed. libgpiod and the simulator both implement it. */
#pragma once

#include <stdbool.h>

struct pin;

/* Each returns a negative errno on failure. */
struct pin_ops {
	/* Outputs only. */
	int (*set)(struct pin *pin, bool high);
	/* Inputs only: forgets the falling edges seen so far and returns the level, 0 or 1. */
	int (*get)(struct pin *pin);
	void (*close)(struct pin *pin);
};

/* The first member of each implementation. One thread at a time may use a pin. */
struct pin {
	const struct pin_ops *ops;
	int edge_fd; /* an input's is readable from a falling edge until get(); an output's is -1 */
};
