#include <assert.h>
#include <string.h>

#include "chips/sim/sim.h"
#include "daemon/base/memory.h"
#include "daemon/output/hardware/hardware.h"

enum {
	POWER_UP_SEED = 1, /* fixed, so that a run can be repeated */
};

struct simulated {
	struct hardware hardware;
	const struct config *config;
	struct sim *sim;
	struct sim_chip *chips[]; /* one for each of config.chips */
};

static struct simulated *simulated_of(struct hardware *hardware)
{
	return CONTAINER_OF(hardware, struct simulated, hardware);
}

static struct bus *simulated_open_bus(struct hardware *hardware, const struct bus_config *config,
				      struct problem *problem)
{
	return memory_require(sim_open_bus(simulated_of(hardware)->sim, config->device, config->hz,
					   config->traits));
}

static bool simulated_claim_address(struct bus *bus, uint8_t address, struct problem *problem)
{
	return true;
}

static struct pin *simulated_open_output(struct hardware *hardware, const char *line, bool high,
					 struct problem *problem)
{
	return memory_require(sim_open_output(simulated_of(hardware)->sim, line, high));
}

static struct pin *simulated_open_input(struct hardware *hardware, const char *line,
					struct problem *problem)
{
	return memory_require(sim_open_input(simulated_of(hardware)->sim, line));
}

static void simulated_measure(struct hardware *hardware, size_t chip, double ma[CHIP_MAX_LEDS])
{
	struct simulated *simulated = simulated_of(hardware);
	const struct chip_model *model = simulated->config->chips[chip].wiring.model;
	struct sim_light light;

	sim_chip_light(simulated->chips[chip], &light);
	for (unsigned led = 0; led < CHIP_MAX_LEDS; led++)
		ma[led] = 0;
	for (unsigned led = 0; led < chip_model_led_count(model); led++)
		ma[led] = light.ma[chip_model_led_line(model, led)]
				  [chip_model_led_channel(model, led)];
}

static void simulated_free(struct hardware *hardware)
{
	struct simulated *simulated = simulated_of(hardware);

	sim_free(simulated->sim);
	free(simulated);
}

static const struct hardware_ops simulated_ops = {
	.open_bus = simulated_open_bus,
	.share_bus = simulated_open_bus,
	.claim_address = simulated_claim_address,
	.open_output = simulated_open_output,
	.open_input = simulated_open_input,
	.measure = simulated_measure,
	.free = simulated_free,
};

static struct sim_chip_spec spec_for(const struct config *config, const struct chip_config *chip)
{
	const struct chip_model *model = chip->wiring.model;
	bool has_cs1 = model->address_pins == 2;

	return (struct sim_chip_spec){
		.model = model->name,
		.bus = config->buses[chip->bus].device,
		.address = chip->wiring.address,
		.rext = chip->wiring.rext,
		.sdb = chip->sdb,
		.irq = chip->irq,
		.addr = chip->select ? chip->select : chip->addr[has_cs1 ? 1 : 0],
		.cs1 = has_cs1 ? chip->addr[0] : NULL,
	};
}

struct hardware *hardware_new_simulated(const struct config *config)
{
	struct simulated *simulated =
		memory_new(1, sizeof(*simulated) + config->chip_count * sizeof(struct sim_chip *));

	simulated->hardware.ops = &simulated_ops;
	simulated->config = config;
	simulated->sim = memory_require(sim_new(SIM_TIME_REAL, POWER_UP_SEED));
	for (size_t i = 0; i < config->chip_count; i++) {
		struct sim_chip_spec spec = spec_for(config, &config->chips[i]);

		simulated->chips[i] = memory_require(sim_add_chip(simulated->sim, &spec));
	}
	return &simulated->hardware;
}

void hardware_plug_in_simulated(struct hardware *hardware, const struct board *board)
{
	const struct config *config = simulated_of(hardware)->config;
	const struct chip_model *model = board_model(board);
	const struct sim_chip_spec spec = { model->name, CONFIG_HEADER_BUS, board->addresses[0],
					    board->rext ? board->rext : model->default_rext };

	for (size_t i = 0; i < config->chip_count; i++) {
		struct sim_chip_spec other = spec_for(config, &config->chips[i]);

		if (other.address == spec.address && strcmp(other.bus, spec.bus) == 0)
			return;
	}
	memory_require(sim_add_chip(simulated_of(hardware)->sim, &spec));
}

struct sim_chip *hardware_simulated_chip(struct hardware *hardware, size_t chip)
{
	if (hardware->ops != &simulated_ops)
		return NULL;
	assert(chip < simulated_of(hardware)->config->chip_count);
	return simulated_of(hardware)->chips[chip];
}
