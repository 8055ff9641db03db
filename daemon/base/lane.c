#include "daemon/base/lane.h"

#include "daemon/base/memory.h"

void lane_init(struct lane *lane, uv_loop_t *loop)
{
	lane->loop = loop;
	STAILQ_INIT(&lane->jobs);
}

static void run_first(uv_work_t *request)
{
	struct lane_job *job = request->data;

	job->work(job);
}

static void on_finished(uv_work_t *request, int status);

static void start_first(struct lane *lane)
{
	lane->request.data = STAILQ_FIRST(&lane->jobs);
	uv_queue_work(lane->loop, &lane->request, run_first, on_finished);
}

static void on_finished(uv_work_t *request, int status)
{
	struct lane *lane = CONTAINER_OF(request, struct lane, request);
	struct lane_job *job = request->data;

	STAILQ_REMOVE_HEAD(&lane->jobs, link);
	if (!STAILQ_EMPTY(&lane->jobs))
		start_first(lane);
	job->done(job);
}

void lane_push(struct lane *lane, struct lane_job *job)
{
	bool was_idle = STAILQ_EMPTY(&lane->jobs);

	STAILQ_INSERT_TAIL(&lane->jobs, job, link);
	if (was_idle)
		start_first(lane);
}
