/* Watches the IRQ lines on the loop. A line that cannot be opened is logged and tried again. */
#pragma once

#include "daemon/output/output.h"

struct interrupts;

/* What the watcher needs. Everything pointed to must outlive it. */
struct interrupt_wiring {
	uv_loop_t *loop;
	const struct config *config;
	struct hardware *hardware;
	struct output *output; /* runs the tasks that clear the interrupts */
	struct output_listener listener;
	uint64_t retry_ns;
};

struct interrupts *interrupts_new(const struct interrupt_wiring *wiring);
/* Stops submitting tasks to the output. Takes NULL. */
void interrupts_stop(struct interrupts *interrupts);
/*
 * Call this after interrupts_stop(), once the submitted tasks are done. The loop must then run
 * again, to close the handles. Takes NULL.
 */
void interrupts_free(struct interrupts *interrupts);

/*
 * The watcher needs the programs and the tunings to judge which chip caused an interrupt.
 * @breathing may be NULL.
 */
void interrupts_set_breathing(struct interrupts *interrupts, size_t chip,
			      const struct breathing *breathing);
void interrupts_set_tunings(struct interrupts *interrupts, const struct chip_tuning *tunings);
