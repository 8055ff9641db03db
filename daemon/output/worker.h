/*
 * The thread of one bus, as the loop sees it. The two trade a slot for the newest frame one way
 * and reports the other, under a lock that is never held across a transfer.
 */
#pragma once

#include "chips/chip.h"
#include "daemon/output/lines.h"
#include "daemon/output/output.h"

/* Here @chip counts from the bus's first chip, and arrays have an entry for each of its chips. */
struct worker;

/* Tries to open config.buses[@bus]. The arguments must outlive the worker. */
struct worker *worker_new(const struct config *config, size_t bus, struct hardware *hardware);
/* Requests the chips' lines. Do this for every worker before any is given a frame. */
void worker_wire(struct worker *worker, struct lines *lines);
/* Starts the thread, which signals @news whenever worker_collect() has some. */
bool worker_start(struct worker *worker, uv_async_t *news, struct problem *problem);
/* Has the thread darken its chips and end, without waiting for it. */
void worker_stop(struct worker *worker);
/* Stops the thread and waits for it. Takes NULL. */
void worker_free(struct worker *worker);

/* Copies @frames into the slot, over whatever waits there. NULL darkens the chips. */
void worker_show(struct worker *worker, uint64_t serial, const struct chip_frame *frames);
/* Frame @serial is the same as the last on this bus. The thread is not woken. */
void worker_repeat(struct worker *worker, uint64_t serial);
/* Whether the bus is done with frame @serial already, so that no news need come of it. */
bool worker_has_shown(struct worker *worker, uint64_t serial);

/*
 * Says which chips' state or error has changed since the last call. Returns the serial that the
 * bus has shown, or UINT64_MAX if all its chips are offline.
 */
uint64_t worker_collect(struct worker *worker, bool *changed);
/* What was last written to @chip; false if it is dark or offline. */
bool worker_read_frame(struct worker *worker, size_t chip, struct chip_frame *frame);
void worker_chip_status(struct worker *worker, size_t chip, struct chip_status *status);
void worker_bus_status(struct worker *worker, struct bus_status *status);
