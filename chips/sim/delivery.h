/* Delivers the bytes of one transfer to the chips. The caller holds the world's lock. */
#pragma once

#include "chips/sim/world.h"

struct sim_transfer {
	struct sim *sim;
	const struct sim_wire *bus;
	uint8_t address;
	const struct bus_message *messages;
	size_t count;
};

/* What sending the address alone would give: 0, -ENXIO or -ETIMEDOUT. */
int sim_transfer_probe(const struct sim_transfer *transfer);
/* Returns 0 or -ENXIO. Chips that share the address pull SDA low together. */
int sim_transfer_deliver(const struct sim_transfer *transfer);
/* Counts a misuse against the addressed chips, for a refused transfer. @description is static. */
void sim_transfer_blame(const struct sim_transfer *transfer, const char *description);
