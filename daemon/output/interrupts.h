/* The IRQ lines, watched on the loop. A line that cannot be had is logged and tried again. */
#pragma once

#include "daemon/output/output.h"

struct interrupts;

/* Where the interrupts come from and go to. All of it must outlive them. */
struct interrupt_wiring {
	uv_loop_t *loop;
	const struct config *config;
	struct hardware *hardware;
	struct output *output; /* runs the tasks that clear them */
	struct output_listener listener;
	uint64_t retry_ns;
};

struct interrupts *interrupts_new(const struct interrupt_wiring *wiring);
/* Has them submit no more tasks. Takes NULL. */
void interrupts_stop(struct interrupts *interrupts);
/* After interrupts_stop(), once their tasks are done. The loop must run again. Takes NULL. */
void interrupts_free(struct interrupts *interrupts);

/* These two tell which chips can be the cause of an interrupt. @breathing may be NULL. */
void interrupts_set_breathing(struct interrupts *interrupts, size_t chip,
			      const struct breathing *breathing);
void interrupts_set_tunings(struct interrupts *interrupts, const struct chip_tuning *tunings);
