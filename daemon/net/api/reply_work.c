#include "daemon/net/api/reply_work.h"

#include "daemon/base/memory.h"
#include "daemon/content/image/png_writer.h"

static void make_png(const struct reply_work *work, struct api_response *response)
{
	uint8_t *rgb = response->bytes;

	response->bytes =
		png_from_rgb(rgb, work->width, work->height, work->scale, &response->length);
	free(rgb);
}

struct reply_work reply_work_png(int width, int height, int scale)
{
	return (struct reply_work){ make_png, width, height, scale };
}

static void run(struct queued_job *job)
{
	const struct reply_work *work = CONTAINER_OF(job, struct reply_work, job);

	work->make(work, work->response);
}

void reply_work_start(struct reply_work *work, struct api_response *response,
		      struct job_queue *queue, void (*done)(struct queued_job *job))
{
	work->response = response;
	work->job = (struct queued_job){ run, done };
	job_queue_push(queue, &work->job);
}
