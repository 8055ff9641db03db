/*
 * A bus as its chips see it: it counts what is sent, and stays in place while the device behind
 * it vanishes and is opened again. One thread at a time may use it.
 */
#pragma once

#include "daemon/output/output.h"

struct bus_handle {
	struct bus bus; /* for the drivers; -ESHUTDOWN says that the device is gone */
	struct hardware *hardware;
	const struct bus_config *config;
	struct bus *device;       /* NULL while closed */
	unsigned losses;          /* how often the device has vanished */
	struct bus_status status; /* but for frames and skipped, which a handle knows nothing of */
	struct meter meter;
};

/* Opens nothing. @hardware and @config must outlive the handle. */
void bus_handle_init(struct bus_handle *handle, struct hardware *hardware,
		     const struct bus_config *config);
/* Opens the device unless it is open. status.problem says why not. */
bool bus_handle_open(struct bus_handle *handle);
void bus_handle_close(struct bus_handle *handle);
/* Whether anything answers to @model's ID read: 1, 0 or a negative errno. Silence is no error. */
int bus_handle_find_device(struct bus_handle *handle, const struct chip_model *model,
			   uint8_t address);
/* Fails if a kernel driver owns @address. The handle must be open. */
bool bus_handle_claim(struct bus_handle *handle, uint8_t address, struct problem *problem);
