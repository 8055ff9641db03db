/* The thread of one bus: it writes the newest frame, and does its chores between frames. */
#pragma once

#include "daemon/output/mailbox.h"

struct worker;

/* Tries to open config.buses[@bus], and reports to @mailbox. The arguments must outlive it. */
struct worker *worker_new(const struct config *config, size_t bus, struct hardware *hardware,
			  struct mailbox *mailbox);
/* Requests the chips' lines and starts the thread, which sends nothing until it has mail. */
bool worker_start(struct worker *worker, struct lines *lines, struct problem *problem);
/* Stops the thread and waits for it. Takes NULL. */
void worker_free(struct worker *worker);
