/* The thread of one bus: it writes the newest frame, and does its chores between frames. */
#pragma once

#include "daemon/output/mailbox.h"
#include "daemon/output/supply.h"

struct worker;

/* For config.buses[@bus]. It opens nothing yet. The arguments must outlive the worker. */
struct worker *worker_new(const struct config *config, size_t bus, struct hardware *hardware,
			  struct mailbox *mailbox, struct supply *supply);
/* Makes the thread, which waits for worker_start(). This is the only step that can fail. */
bool worker_spawn(struct worker *worker, struct problem *problem);
/* Tries to open the bus, and reports the outcome to the mailbox. */
void worker_open_bus(struct worker *worker);
/*
 * Requests the chips' GPIO lines and lets the thread go. It sends nothing until it has mail. Health
 * checks are timed from the uv_hrtime() @start_ns.
 */
void worker_start(struct worker *worker, struct pin_pool *pins, struct output_intervals intervals,
		  uint64_t start_ns);
/* Stops the thread and waits for it. Takes NULL. */
void worker_free(struct worker *worker);
