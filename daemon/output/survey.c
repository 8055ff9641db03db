#include "daemon/output/survey.h"

#include <errno.h>
#include <string.h>

#include "chips/chip.h"
#include "daemon/base/memory.h"

enum {
	SURVEY_HZ = 100000, /* no transfer depends on it */
};

/* Any one byte sets the pins of a PCF8574 or PCF8574A, or the channels of a TCA9548. */
static bool could_be_a_switch(uint8_t address)
{
	uint8_t first = address & ~7U;

	return first == 0x20 || first == 0x38 || first == 0x70;
}

static bool any_model_at(uint8_t address, bool (*matches)(const struct chip_model *model))
{
	const struct chip_model *model;

	for (size_t i = 0; (model = chip_model_at(i)); i++) {
		if (chip_model_address(model, address) && (!matches || matches(model)))
			return true;
	}
	return false;
}

static bool answers_reads(const struct chip_model *model)
{
	return !(model->features & CHIP_REFUSES_READS);
}

static int listen_at(struct bus *bus, uint8_t address, struct finding *finding)
{
	uint8_t byte;
	int error = bus->ops->transfer(bus, address, &(struct bus_message){ &byte, 1, true }, 1);

	if (!error)
		*finding =
			(struct finding){ VERDICT_ANSWERS,
					  .id_withheld = any_model_at(address, chip_model_has_id) };
	return error;
}

/* One model's ID register is another's data, so two may seem to match. */
static int read_ids(struct bus *bus, uint8_t address, struct finding *finding)
{
	const struct chip_model *model;

	for (size_t i = 0; (model = chip_model_at(i)); i++) {
		uint8_t id_register;

		if (!chip_model_address(model, address) || !chip_model_has_id(model))
			continue;

		int error = chip_probe(model, bus, address, &id_register);

		if (error && error != -ENODEV)
			return error;
		if (!error && finding->verdict == VERDICT_FOUND)
			*finding = (struct finding){ VERDICT_ANSWERS };
		else if (!error || finding->verdict == VERDICT_NOTHING)
			*finding = (struct finding){ error ? VERDICT_STRANGER : VERDICT_FOUND,
						     model, id_register };
	}
	return 0;
}

static int examine(struct hardware *hardware, struct bus *bus, uint8_t address,
		   const struct survey_plan *plan, struct finding *finding)
{
	struct problem owner;

	if (plan->in_use[address])
		finding->verdict = VERDICT_IN_USE;
	else if (!hardware->ops->claim_address(bus, address, &owner))
		finding->verdict = VERDICT_OWNED;
	else if (!any_model_at(address, answers_reads))
		finding->verdict = VERDICT_UNSEEN;
	else if (any_model_at(address, chip_model_has_id) &&
		 (plan->probes || !could_be_a_switch(address)))
		return read_ids(bus, address, finding);
	else
		return listen_at(bus, address, finding);
	return 0;
}

bool survey_bus(struct survey *survey, struct hardware *hardware, const struct survey_plan *plan,
		struct problem *problem)
{
	struct bus_config config = { .device = memory_copy_text(plan->device), .hz = SURVEY_HZ };
	struct bus *bus = plan->is_ours ? hardware->ops->share_bus(hardware, &config, problem)
					: hardware->ops->open_bus(hardware, &config, problem);
	bool sound = bus;

	*survey = (struct survey){ 0 };
	for (unsigned address = 0; sound && address < SURVEY_ADDRESSES; address++) {
		int error = any_model_at(address, NULL)
				    ? examine(hardware, bus, address, plan, &survey->at[address])
				    : 0;

		if (error && error != -ENXIO)
			sound = problem_set(problem, PROBLEM_UNAVAILABLE,
					    "%s failed at 0x%02X (%s); check that SDA and "
					    "SCL are pulled up and that nothing holds them low",
					    plan->device, address, strerror(-error));
	}
	if (bus)
		bus->ops->close(bus);
	free(config.device);
	return sound;
}
