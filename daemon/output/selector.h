/*
 * ADDR as a chip select. Of the chips that share an address on a bus, one at most is there, and it
 * stays until another needs the address. Once all are added, only the bus's thread may use this.
 */
#pragma once

#include "daemon/output/lines.h"
#include "daemon/output/link.h"

/* One bus's. Starts zeroed. */
struct selector {
	struct select_line *first;
};

/* One chip's. */
struct select_line {
	struct select_line *next;
	struct selector *selector;
	const struct chip_config *chip;
	struct line *line;
	bool parks_high, selected;
};

/* Requests the line of @chip at its parking level. The arguments must outlive @selector's use. */
void selector_add(struct selector *selector, struct select_line *select,
		  const struct chip_config *chip, struct lines *lines);

/* Fails if a kernel driver owns the parking address. Sends nothing; @link must be open. */
bool select_line_claim_parking(const struct select_line *select, struct link *link,
			       struct problem *problem);
/* Leaves the address to this chip alone. Fails unless the lines of all its sharers are ours. */
bool select_line_take(struct select_line *select, struct problem *problem);
/* Likewise, but leaves nobody at the address. */
bool select_line_park_all(struct select_line *select, struct problem *problem);
