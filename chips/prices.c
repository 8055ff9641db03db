#include "chips/prices.h"

#include "chips/driver.h"

enum {
	FLIP_MESSAGES = 3, /* two pages are chosen, and then the picture */
};

struct chip_prices chip_prices(const struct chip_model *model, struct bus_traits traits)
{
	const struct chip_driver *driver = model->driver;

	traits.chains &= !(model->features & CHIP_NEEDS_STOP);

	unsigned message = plan_message_clocks(&traits, 1);
	unsigned transfer = plan_transfer_clocks(&traits, 1);
	unsigned flip = driver->flips ? FLIP_MESSAGES * plan_message_clocks(&traits, 2) : 0;

	return (struct chip_prices){
		.visit = transfer - message + flip,
		.burst = message + driver->burst_instructions * transfer,
		.level = chip_model_is_one_bit(model) ? 1 : BUS_CLOCKS_PER_BYTE,
		.copies = driver->flips ? 2 : 1,
	};
}
