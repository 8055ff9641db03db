/* Slow jobs, run on libuv's pool one after another and in order. */
#pragma once

#include <stdbool.h>
#include <sys/queue.h>
#include <uv.h>

struct queued_job {
	void (*work)(struct queued_job *job); /* on another thread */
	void (*done)(struct queued_job *job); /* then on the loop; the job is its owner's again */
	STAILQ_ENTRY(queued_job) link;
};

/* While it has jobs, it keeps the loop running and must stay where it is. */
struct job_queue {
	uv_loop_t *loop;
	uv_work_t request;
	STAILQ_HEAD(, queued_job) jobs; /* the first is running */
};

void job_queue_init(struct job_queue *queue, uv_loop_t *loop);
void job_queue_push(struct job_queue *queue, struct queued_job *job);
