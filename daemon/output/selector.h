/*
 * ADDR as a chip select. Of the chips that share an address on a bus, one at most is there, and it
 * stays until another needs the address. Once all are added, only the bus's thread may use this.
 */
#pragma once

#include "daemon/output/bus_handle.h"
#include "daemon/output/pin_pool.h"

/* One bus's. Starts zeroed. */
struct selector {
	struct select_pin *first;
};

/* One chip's. */
struct select_pin {
	struct select_pin *next;
	struct selector *selector;
	const struct chip_config *chip;
	struct shared_pin *pin;
	bool parks_high, selected;
};

/* Requests the line of @chip at its parking level. The arguments must outlive @selector's use. */
void selector_add(struct selector *selector, struct select_pin *select,
		  const struct chip_config *chip, struct pin_pool *pins);

/* Fails if a kernel driver owns the parking address. Sends nothing; @handle must be open. */
bool select_line_claim_parking(const struct select_pin *select, struct bus_handle *handle,
			       struct problem *problem);
/* Leaves the address to this chip alone. Fails unless the lines of all its sharers are ours. */
bool select_line_take(struct select_pin *select, struct problem *problem);
/* Likewise, but leaves nobody at the address. */
bool select_line_park_all(struct select_pin *select, struct problem *problem);
