/*
 * Uses the ADDR pin as a chip select, so that several chips can share an address on a bus. At most
 * one is selected, and the others are parked at another address. A chip stays selected until
 * another needs the address. Once all are added, only the bus's thread may use this.
 */
#pragma once

#include "daemon/output/bus_handle.h"
#include "daemon/output/pin_pool.h"

/* The select pins of one bus. Starts zeroed. */
struct selector {
	struct select_pin *first;
};

/* One chip's select pin. */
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
bool select_pin_claim_parking(const struct select_pin *select, struct bus_handle *handle,
			      struct problem *problem);
/* Parks the other chips at this address and selects this one. Fails if any of their lines does. */
bool select_pin_take(struct select_pin *select, struct problem *problem);
/* Parks every chip that shares this address, including this one. Fails if any line does. */
bool select_pin_park_all(struct select_pin *select, struct problem *problem);
