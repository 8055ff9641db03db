#include "daemon/output/link.h"

#include <errno.h>

#include "daemon/base/memory.h"

static bool device_is_gone(int error)
{
	return error == -ENODEV || error == -ESHUTDOWN || error == -EBADF;
}

static int link_transfer(struct bus *bus, uint8_t address, const struct bus_message *messages,
			 size_t count)
{
	struct link *link = CONTAINER_OF(bus, struct link, bus);

	if (!link->device)
		return -ESHUTDOWN;

	uint64_t start_ns = uv_hrtime();
	int error = link->device->ops->transfer(link->device, address, messages, count);
	uint64_t end_ns = uv_hrtime();

	link->status.busy_ns += end_ns - start_ns;
	if (error == 0) {
		struct meter_sample sample = { start_ns, end_ns,
					       bus_transfer_clocks(messages, count),
					       (unsigned)count };

		link->status.transfers++;
		link->status.messages += count;
		link->status.clocks += sample.clocks;
		meter_add(&link->meter, sample, &link->status.measured);
		return 0;
	}

	link->status.errors++;
	if (!device_is_gone(error))
		return error;
	link_close(link);
	link->losses++;
	problem_describe(&link->status.problem, PROBLEM_UNAVAILABLE,
			 "%s has gone away; check its adapter", link->config->device);
	/* Not -ENODEV, which from a driver means another device's ID. */
	return -ESHUTDOWN;
}

static void link_wait_us(struct bus *bus, unsigned microseconds)
{
	struct link *link = CONTAINER_OF(bus, struct link, bus);

	if (link->device)
		link->device->ops->wait_us(link->device, microseconds);
}

static void link_close_bus(struct bus *bus)
{
	link_close(CONTAINER_OF(bus, struct link, bus));
}

static const struct bus_ops link_ops = {
	.transfer = link_transfer,
	.wait_us = link_wait_us,
	.close = link_close_bus,
};

void link_init(struct link *link, struct hardware *hardware, const struct bus_config *config)
{
	*link = (struct link){
		.bus = { .ops = &link_ops, .traits = config->traits },
		.hardware = hardware,
		.config = config,
	};
}

bool link_open(struct link *link)
{
	if (link->device)
		return true;
	link->device =
		link->hardware->ops->open_bus(link->hardware, link->config, &link->status.problem);
	if (!link->device)
		return false;
	link->bus.traits = link->device->traits;
	link->status.open = true;
	link->status.problem = (struct problem){ 0 };
	return true;
}

void link_close(struct link *link)
{
	if (link->device)
		link->device->ops->close(link->device);
	link->device = NULL;
	link->status.open = false;
}

int link_find_device(struct link *link, const struct chip_model *model, uint8_t address)
{
	uint64_t errors = link->status.errors;
	uint8_t id;
	int error = chip_probe(model, &link->bus, address, &id);

	if (error != -ENXIO)
		return error == 0 || error == -ENODEV ? 1 : error;
	link->status.errors = errors;
	return 0;
}

bool link_claim(struct link *link, uint8_t address, struct problem *problem)
{
	return link->hardware->ops->claim_address(link->device, address, problem);
}
