/* Where buses and GPIO lines come from: Linux, or the simulator. Any thread may call these. */
#pragma once

#include "chips/pin.h"
#include "daemon/config/config.h"
#include "daemon/output/hardware/adapter.h"

struct hardware;

/* Problems name the device, the cause and the remedy. Close a bus or pin through its own ops. */
struct hardware_ops {
	struct bus *(*open_bus)(struct hardware *hardware, const struct bus_config *config,
				struct problem *problem);
	/* Like open_bus(), but for a bus that this process has open, so it takes no lock. */
	struct bus *(*share_bus)(struct hardware *hardware, const struct bus_config *config,
				 struct problem *problem);
	/* Before talking to an address: fails if a kernel driver owns it. */
	bool (*claim_address)(struct bus *bus, uint8_t address, struct problem *problem);
	/* The next three are NULL in the simulator, which has no adapters. They send nothing. */
	bool (*bus_exists)(const char *device);
	bool (*bus_is_gone)(struct bus *bus);
	const struct adapter *(*adapter_of)(struct bus *bus);
	/* The line starts at the level @high, with no glitch. */
	struct pin *(*open_output)(struct hardware *hardware, const char *line, bool high,
				   struct problem *problem);
	/* Pulled up, for an open-drain signal. */
	struct pin *(*open_input)(struct hardware *hardware, const char *line,
				  struct problem *problem);
	/*
	 * Only in the simulator, else NULL: the mean mA through each LED of config.chips[@chip],
	 * by LED index, from the model's own state.
	 */
	void (*measure)(struct hardware *hardware, size_t chip, double ma[CHIP_MAX_LEDS]);
	void (*free)(struct hardware *hardware);
};

/* The first member of each implementation. */
struct hardware {
	const struct hardware_ops *ops;
};

/* i2c-dev and libgpiod. Nothing is opened yet. */
struct hardware *hardware_new_linux(void);
/* Simulated chips, wired as @config says; @config must outlive them. */
struct hardware *hardware_new_simulated(const struct config *config);

/* Adds @board to the header's simulated bus, unless a configured chip has its address there. */
void hardware_plug_in_simulated(struct hardware *hardware, const struct board *board);

struct sim_chip;

/* The simulated chip for config.chips[@chip], for injecting faults. NULL on real hardware. */
struct sim_chip *hardware_simulated_chip(struct hardware *hardware, size_t chip);
