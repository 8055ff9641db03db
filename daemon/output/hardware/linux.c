#include "daemon/base/memory.h"
#include "daemon/output/hardware/gpio.h"
#include "daemon/output/hardware/hardware.h"
#include "daemon/output/hardware/i2c_dev.h"

static struct bus *linux_open_bus(struct hardware *hardware, const struct bus_config *config,
				  struct problem *problem)
{
	return i2c_dev_open(config, true, problem);
}

static struct bus *linux_share_bus(struct hardware *hardware, const struct bus_config *config,
				   struct problem *problem)
{
	return i2c_dev_open(config, false, problem);
}

static struct pin *linux_open_output(struct hardware *hardware, const char *line, bool high,
				     struct problem *problem)
{
	return gpio_open(line, high ? GPIO_OUTPUT_HIGH : GPIO_OUTPUT_LOW, problem);
}

static struct pin *linux_open_input(struct hardware *hardware, const char *line,
				    struct problem *problem)
{
	return gpio_open(line, GPIO_INPUT, problem);
}

static void linux_free(struct hardware *hardware)
{
	free(hardware);
}

static const struct hardware_ops linux_ops = {
	.open_bus = linux_open_bus,
	.share_bus = linux_share_bus,
	.claim_address = i2c_dev_claim_address,
	.bus_exists = i2c_dev_exists,
	.bus_is_gone = i2c_dev_is_gone,
	.adapter_of = i2c_dev_adapter,
	.open_output = linux_open_output,
	.open_input = linux_open_input,
	.free = linux_free,
};

struct hardware *hardware_new_linux(void)
{
	struct hardware *hardware = memory_new(1, sizeof(*hardware));

	hardware->ops = &linux_ops;
	return hardware;
}
