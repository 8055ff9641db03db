/* Reads the fallback fonts off the loop, since that can take a Pi a second. */
#pragma once

#include <stdint.h>

#include "daemon/base/job_queue.h"

struct glyphs;

/* While it has work, it keeps the loop running and must stay where it is. */
struct font_loader {
	struct job_queue jobs;
	struct job_queue orders;    /* of errands, which requests wait for */
	uint64_t started, finished; /* counts of jobs, which end in order */
	uint64_t waits;             /* how often a text has been set with glyphs still to come */
	void (*loaded)(struct font_loader *loader); /* after each job */
};

void font_loader_init(struct font_loader *loader, uv_loop_t *loop,
		      void (*loaded)(struct font_loader *loader));
/* Fills in the awaited glyphs, with at most @most_bytes: later, or at once if @loader is NULL. */
void font_loader_complete(struct font_loader *loader, struct glyphs *glyphs, size_t most_bytes);
