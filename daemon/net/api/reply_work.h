/* The slow part of making a response's body, which is done off the loop once the handler is
 * through. */
#pragma once

#include "daemon/base/job_queue.h"
#include "daemon/net/api/api.h"

struct reply_work {
	/* Replaces the bytes of @response, and touches nothing else. NULL if there is no such work.
	 */
	void (*make)(const struct reply_work *work, struct api_response *response);
	int width, height, scale; /* of a picture */
	const char *server;       /* of the API's description */

	struct api_response *response;
	struct queued_job job;
};

/* For a response whose bytes are RGB. */
struct reply_work reply_work_png(int width, int height, int scale);
/* @done gets work.job. Until then, leave @work and @response alone. */
void reply_work_start(struct reply_work *work, struct api_response *response,
		      struct job_queue *queue, void (*done)(struct queued_job *job));
