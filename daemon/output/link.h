/*
 * A bus as its chips see it: it counts what is sent, and stays in place while the device behind
 * it vanishes and is opened again. One thread at a time may use it.
 */
#pragma once

#include "daemon/output/output.h"

struct link {
	struct bus bus; /* for the drivers; -ESHUTDOWN says that the device is gone */
	struct hardware *hardware;
	const struct bus_config *config;
	struct bus *device;       /* NULL while closed */
	unsigned losses;          /* how often the device has vanished */
	struct bus_status status; /* but for frames and skipped, which a link knows nothing of */
	struct meter meter;
};

/* Opens nothing. @hardware and @config must outlive the link. */
void link_init(struct link *link, struct hardware *hardware, const struct bus_config *config);
/* Opens the device unless it is open. status.problem says why not. */
bool link_open(struct link *link);
void link_close(struct link *link);
/* Whether anything answers to @model's ID read: 1, 0 or a negative errno. Silence is no error. */
int link_find_device(struct link *link, const struct chip_model *model, uint8_t address);
/* Fails if a kernel driver owns @address. The link must be open. */
bool link_claim(struct link *link, uint8_t address, struct problem *problem);
