#include "daemon/output/explain.h"

#include <errno.h>
#include <string.h>

void explain_error(const struct chip_config *chip, struct bus_handle *handle, int error,
		   struct problem *problem)
{
	const struct chip_wiring *wiring = &chip->wiring;
	const char *device = handle->config->device;
	uint8_t id = 0;

	/* The driver does not report the wrong ID, so read it again. */
	if (error == -ENODEV) {
		int probed = chip_probe(wiring->model, &handle->bus, wiring->address, &id);

		error = probed ? probed : -EIO;
	}

	if (error == -ENXIO && chip->select)
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "no answer from 0x%02X on %s while %s selects it; check the "
				 "chip's power, SDA and SCL, "
				 "and that the line reaches its address pin. A chip that reads "
				 "that pin only at power-up cannot use \"select\"",
				 wiring->address, device, chip->select);
	else if (error == -ENXIO && chip->board)
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "no answer from 0x%02X on %s; check that the %s is plugged in and "
				 "has power, and scan the bus for its address",
				 wiring->address, device, chip->board->title);
	else if (error == -ENXIO)
		problem_describe(
			problem, PROBLEM_UNAVAILABLE,
			"no answer from 0x%02X on %s; check the chip's power, SDA and SCL, "
			"and that it is wired for this address (%s)",
			wiring->address, device,
			chip_model_address(wiring->model, wiring->address)->strap);
	else if (error == -ETIMEDOUT)
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "%s is stuck when 0x%02X is addressed; look for a short or an "
				 "unpowered chip that holds SDA or SCL low, and check the pull-ups",
				 device, wiring->address);
	else if (error == -ENODEV)
		problem_describe(
			problem, PROBLEM_UNAVAILABLE,
			"the device at 0x%02X on %s is no %s: its ID reads 0x%02X, so it is "
			"left alone; check \"%s\" and \"address\", or set \"check_id\" to false if "
			"you are sure",
			wiring->address, device, wiring->model->name, id,
			chip->board ? "board" : "model");
	else if (error == -EOPNOTSUPP || error == -EINVAL)
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "%s refuses even the shortest transfers that 0x%02X needs (%s); "
				 "use another adapter",
				 device, wiring->address, strerror(-error));
	else if (error == -ESHUTDOWN)
		*problem = handle->status.problem;
	else
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "cannot talk to 0x%02X on %s: %s; check the wiring, or try a "
				 "slower clock",
				 wiring->address, device, strerror(-error));
}

void explain_owner(const struct chip_config *chip, const struct bus_handle *handle,
		   struct problem *problem)
{
	const char *advice = chip->wiring.model->kernel_advice;

	if (advice)
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "a kernel driver owns 0x%02X on %s; %s", chip->wiring.address,
				 handle->config->device, advice);
}
