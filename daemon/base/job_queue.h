/* Slow jobs, run on libuv's pool one after another and in order. */
#pragma once

#include <stdbool.h>
#include <sys/queue.h>
#include <uv.h>

struct queued_job {
	void (*work)(struct queued_job *job); /* runs on a pool thread */
	/* Then runs on the loop, and may free or reuse the job. */
	void (*done)(struct queued_job *job);
	STAILQ_ENTRY(queued_job) link;
};

/* While a queue has jobs, it keeps the loop running and must not be moved or freed. */
struct job_queue {
	uv_loop_t *loop;
	uv_work_t request;
	STAILQ_HEAD(, queued_job) jobs; /* the first is running */
};

void job_queue_init(struct job_queue *queue, uv_loop_t *loop);
void job_queue_push(struct job_queue *queue, struct queued_job *job);
