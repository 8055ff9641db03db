#include "chips/prices.h"

#include "chips/driver.h"

struct chip_prices chip_prices(const struct chip_model *model, struct bus_traits traits)
{
	traits.chains &= !(model->features & CHIP_NEEDS_STOP);

	unsigned message = plan_message_clocks(&traits, 1);
	unsigned transfer = plan_transfer_clocks(&traits, 1);

	return (struct chip_prices){
		.visit = transfer - message,
		.burst = message + model->driver->burst_instructions * transfer,
		.level = chip_model_is_one_bit(model) ? 1 : BUS_CLOCKS_PER_BYTE,
	};
}
