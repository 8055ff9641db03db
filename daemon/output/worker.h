/* The thread of one bus: it writes the newest frame, and does its chores between frames. */
#pragma once

#include "daemon/output/mailbox.h"
#include "daemon/output/supply.h"

struct worker;

/* Tries to open config.buses[@bus], and reports to @mailbox. The arguments must outlive it. */
struct worker *worker_new(const struct config *config, size_t bus, struct hardware *hardware,
			  struct mailbox *mailbox, struct supply *supply);
/*
 * Requests the chips' lines and starts the thread, which sends nothing until it has mail. Health
 * checks are timed from the uv_hrtime() @start_ns.
 */
bool worker_start(struct worker *worker, struct pin_pool *pins, struct output_intervals intervals,
		  uint64_t start_ns, struct problem *problem);
/* Stops the thread and waits for it. Takes NULL. */
void worker_free(struct worker *worker);
