#include "daemon/base/job_queue.h"

#include "daemon/base/memory.h"

void job_queue_init(struct job_queue *queue, uv_loop_t *loop)
{
	queue->loop = loop;
	STAILQ_INIT(&queue->jobs);
}

static void run_first(uv_work_t *request)
{
	struct queued_job *job = request->data;

	job->work(job);
}

static void on_finished(uv_work_t *request, int status);

static void start_first(struct job_queue *queue)
{
	queue->request.data = STAILQ_FIRST(&queue->jobs);
	uv_queue_work(queue->loop, &queue->request, run_first, on_finished);
}

static void on_finished(uv_work_t *request, int status)
{
	struct job_queue *queue = CONTAINER_OF(request, struct job_queue, request);
	struct queued_job *job = request->data;

	STAILQ_REMOVE_HEAD(&queue->jobs, link);
	if (!STAILQ_EMPTY(&queue->jobs))
		start_first(queue);
	job->done(job);
}

void job_queue_push(struct job_queue *queue, struct queued_job *job)
{
	bool was_idle = STAILQ_EMPTY(&queue->jobs);

	STAILQ_INSERT_TAIL(&queue->jobs, job, link);
	if (was_idle)
		start_first(queue);
}
