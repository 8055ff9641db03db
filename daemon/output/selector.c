#include "daemon/output/selector.h"

static const struct chip_address *parking_address(const struct chip_config *chip)
{
	return chip_model_parking_address(chip->wiring.model, chip->wiring.address);
}

void selector_add(struct selector *selector, struct select_line *select,
		  const struct chip_config *chip, struct lines *lines)
{
	/* The select line is the last address pin: ADDR, or CS0. */
	bool parks_high = parking_address(chip)->levels[chip->wiring.model->address_pins - 1];

	*select = (struct select_line){
		.next = selector->first,
		.selector = selector,
		.chip = chip,
		.line = lines_get(lines, chip->select, parks_high),
		.parks_high = parks_high,
	};
	selector->first = select;
}

bool select_line_claim_parking(const struct select_line *select, struct link *link,
			       struct problem *problem)
{
	if (link_claim(link, parking_address(select->chip)->address, problem))
		return true;
	problem_locate(problem, "its parking address is in use");
	return false;
}

/* A line that fails is given up, and is at its parking level when it is next ours. */
static bool park(struct select_line *select, struct problem *problem)
{
	if (!select->selected)
		return line_request(select->line, problem);
	select->selected = false;
	return line_set(select->line, select->parks_high, problem);
}

bool select_line_park_all(struct select_line *select, struct problem *problem)
{
	uint8_t address = select->chip->wiring.address;

	for (struct select_line *other = select->selector->first; other; other = other->next) {
		if (other->chip->wiring.address != address || park(other, problem))
			continue;
		if (other != select)
			problem_locate(problem, "\"%s\" cannot be parked, and may be at 0x%02X too",
				       other->chip->name, address);
		return false;
	}
	return true;
}

bool select_line_take(struct select_line *select, struct problem *problem)
{
	if (!select->selected)
		select->selected = select_line_park_all(select, problem) &&
				   line_set(select->line, !select->parks_high, problem);
	return select->selected;
}
