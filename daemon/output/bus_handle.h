/*
 * The bus that the drivers are given. It counts what is sent, narrows its traits to what the
 * adapter takes, and stays valid while the device behind it vanishes and is opened again. One
 * thread at a time may use it.
 */
#pragma once

#include "daemon/output/output.h"

struct bus_handle {
	struct bus bus; /* for the drivers; -ESHUTDOWN says that the device is gone */
	struct hardware *hardware;
	const struct bus_config *config;
	struct bus *device;       /* NULL while closed */
	unsigned losses;          /* how often the device has vanished */
	struct bus_status status; /* except what is about frames, which the mailbox has */
	struct meter meter;
};

/* Opens nothing. @hardware and @config must outlive the handle. */
void bus_handle_init(struct bus_handle *handle, struct hardware *hardware,
		     const struct bus_config *config);
/* Opens the device unless it is open. On failure, status.problem gives the reason. */
bool bus_handle_open(struct bus_handle *handle);
void bus_handle_close(struct bus_handle *handle);
/* Whether bus_handle_watch() has anything to look for. */
bool bus_handle_needs_watching(const struct bus_handle *handle);
/*
 * Closes a device whose adapter has gone, which the kernel waits for, and opens one that has come
 * back. Sends nothing.
 */
void bus_handle_watch(struct bus_handle *handle);
/*
 * Reads @model's ID register at @address. Returns 1 if any device answers, 0 if none does, or a
 * negative errno. No answer is not counted as a bus error.
 */
int bus_handle_find_device(struct bus_handle *handle, const struct chip_model *model,
			   uint8_t address);
/* Fails if a kernel driver owns @address. The handle must be open. */
bool bus_handle_claim(struct bus_handle *handle, uint8_t address, struct problem *problem);
