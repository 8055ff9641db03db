#include "daemon/net/http/intake.h"

#include "daemon/base/memory.h"
#include "daemon/show/storage/backup/spool.h"

struct intake {
	struct http_carrier *carrier;
	struct spool *spool;
	intake_failed_fn *failed;
	void *context;
	bool has_begun, is_suspended;
};

struct intake *intake_new(struct http_carrier *carrier, struct spool *spool,
			  intake_failed_fn *failed, void *context)
{
	return memory_copy(&(struct intake){ carrier, spool, failed, context },
			   sizeof(struct intake));
}

static void wake(struct intake *intake)
{
	if (intake->is_suspended)
		intake->carrier->resume(intake->carrier);
	intake->is_suspended = false;
}

static void on_written(void *context, const struct problem *problem)
{
	struct intake *intake = context;

	connection_set_deadline(intake->carrier->connection, CONNECTION_STALL_MS);
	wake(intake);
	if (problem)
		intake->failed(intake->context, problem);
}

/* libmicrohttpd may hand over what it has read already, even once it is suspended. */
bool intake_drain(struct intake *intake, struct inbox *body, bool is_complete)
{
	if (!intake || intake->is_suspended)
		return intake;
	if (is_complete ? !intake->has_begun || body->length == 0 : body->length <= INTAKE_BYTES)
		return false;
	intake->has_begun = intake->is_suspended = true;
	spool_write(intake->spool, inbox_bytes(body), body->length, on_written, intake);
	inbox_recycle(body);
	connection_clear_deadline(intake->carrier->connection);
	MHD_suspend_connection(intake->carrier->handle);
	return true;
}

struct spool *intake_spool(const struct intake *intake)
{
	return intake && intake->has_begun ? intake->spool : NULL;
}

void intake_abort(struct intake *intake)
{
	if (!intake)
		return;
	spool_free(intake->spool);
	intake->spool = NULL;
	wake(intake);
}

void intake_free(struct intake *intake)
{
	if (intake)
		spool_free(intake->spool);
	free(intake);
}
