#include "daemon/output/selector.h"

static const struct chip_address *parking_address(const struct chip_config *chip)
{
	return chip_model_parking_address(chip->wiring.model, chip->wiring.address);
}

void selector_add(struct selector *selector, struct select_pin *select,
		  const struct chip_config *chip, struct pin_pool *pins)
{
	/* The select line is the last address pin: ADDR, or CS0. */
	bool parks_high = parking_address(chip)->levels[chip->wiring.model->address_pins - 1];

	*select = (struct select_pin){
		.next = selector->first,
		.selector = selector,
		.chip = chip,
		.pin = pin_pool_get(pins, chip->select, parks_high),
		.parks_high = parks_high,
	};
	selector->first = select;
}

bool select_pin_claim_parking(const struct select_pin *select, struct bus_handle *handle,
			      struct problem *problem)
{
	if (bus_handle_claim(handle, parking_address(select->chip)->address, problem))
		return true;
	problem_locate(problem, "its parking address is in use");
	return false;
}

/* A line that fails is closed, and is at its parking level when it is opened again. */
static bool park(struct select_pin *select, struct problem *problem)
{
	if (!select->selected)
		return shared_pin_request(select->pin, problem);
	select->selected = false;
	return shared_pin_set(select->pin, select->parks_high, problem);
}

bool select_pin_park_all(struct select_pin *select, struct problem *problem)
{
	uint8_t address = select->chip->wiring.address;

	for (struct select_pin *other = select->selector->first; other; other = other->next) {
		if (other->chip->wiring.address != address || park(other, problem))
			continue;
		if (other != select)
			problem_locate(problem, "\"%s\" cannot be parked, and may be at 0x%02X too",
				       other->chip->name, address);
		return false;
	}
	return true;
}

bool select_pin_take(struct select_pin *select, struct problem *problem)
{
	if (!select->selected)
		select->selected = select_pin_park_all(select, problem) &&
				   shared_pin_set(select->pin, !select->parks_high, problem);
	return select->selected;
}
