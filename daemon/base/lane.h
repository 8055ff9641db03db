/* Slow jobs, run on libuv's pool one after another and in order. */
#pragma once

#include <stdbool.h>
#include <sys/queue.h>
#include <uv.h>

struct lane_job {
	void (*work)(struct lane_job *job); /* on another thread */
	void (*done)(struct lane_job *job); /* then on the loop; the job is its owner's again */
	STAILQ_ENTRY(lane_job) link;
};

/* While it has jobs, it keeps the loop running and must stay where it is. */
struct lane {
	uv_loop_t *loop;
	uv_work_t request;
	STAILQ_HEAD(, lane_job) jobs; /* the first is running */
};

void lane_init(struct lane *lane, uv_loop_t *loop);
void lane_push(struct lane *lane, struct lane_job *job);
