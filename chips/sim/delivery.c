#include "chips/sim/delivery.h"

#include <errno.h>

static void count_misuse(struct sim_chip *chip, const char *description)
{
	chip->counters.misuses++;
	chip->last_misuse = description;
}

/* Returns whether any chip acknowledges the address. */
static bool begin_message(struct sim *sim, const struct bus_message *message, bool repeated)
{
	bool acknowledged = false;
	struct sim_chip *chip;

	LIST_FOREACH(chip, &sim->chips, link) {
		const struct sim_model *model = chip->device.model;

		if (!chip->listening)
			continue;
		chip->counters.messages++;
		chip->counters.clocks += bus_message_clocks(0);
		if (repeated && model->restart)
			model->restart(&chip->device);
		if (message->read && !model->read) {
			sim_device_misuse(&chip->device, "a read of a write-only chip");
			chip->listening = false;
		}
		acknowledged |= chip->listening;
	}
	return acknowledged;
}

/* Returns whether any chip is still listening afterwards. */
static bool move_byte(struct sim *sim, const struct bus_message *message, unsigned position)
{
	uint8_t *byte = &message->bytes[position];
	bool acknowledged = false;
	struct sim_chip *chip;

	if (message->read)
		*byte = 0xff;
	LIST_FOREACH(chip, &sim->chips, link) {
		if (!chip->listening)
			continue;
		chip->counters.clocks += BUS_CLOCKS_PER_BYTE;
		if (message->read)
			*byte &= chip->device.model->read(&chip->device);
		else
			chip->listening = sim_chip_take(chip, position, *byte);
		acknowledged |= chip->listening;
	}
	return acknowledged;
}

static bool move_message(struct sim *sim, const struct bus_message *message, bool repeated)
{
	bool acknowledged = begin_message(sim, message, repeated);

	for (unsigned position = 0; acknowledged && position < message->length; position++)
		acknowledged = move_byte(sim, message, position);
	return acknowledged;
}

static void stop(struct sim_chip *chip)
{
	struct sim_device *device = &chip->device;

	if (device->model->stop)
		device->model->stop(device);
	if (device->misuse)
		count_misuse(chip, device->misuse);
	device->misuse = NULL;
	chip->counters.transfers++;
	chip->counters.clocks++;
}

int sim_transfer_probe(const struct sim_transfer *transfer)
{
	const struct sim_chip *chip;
	int result = -ENXIO;

	LIST_FOREACH(chip, &transfer->sim->chips, link) {
		if (!sim_chip_answers(chip, transfer->bus, transfer->address))
			continue;
		if (chip->stalled)
			return -ETIMEDOUT;
		result = 0;
	}
	return result;
}

int sim_transfer_deliver(const struct sim_transfer *transfer)
{
	struct sim *sim = transfer->sim;
	bool acknowledged = true;
	struct sim_chip *chip;

	LIST_FOREACH(chip, &sim->chips, link) {
		chip->addressed = sim_chip_answers(chip, transfer->bus, transfer->address);
		chip->listening = chip->addressed;
	}
	for (size_t i = 0; acknowledged && i < transfer->count; i++)
		acknowledged = move_message(sim, &transfer->messages[i], i > 0);
	LIST_FOREACH(chip, &sim->chips, link)
		if (chip->addressed)
			stop(chip);
	return acknowledged ? 0 : -ENXIO;
}

void sim_transfer_blame(const struct sim_transfer *transfer, const char *description)
{
	struct sim_chip *chip;

	LIST_FOREACH(chip, &transfer->sim->chips, link)
		if (sim_chip_answers(chip, transfer->bus, transfer->address))
			count_misuse(chip, description);
}
