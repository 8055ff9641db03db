#include "daemon/show/storage/backup/spool.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/file.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/show/storage/backup/archive.h"
#include "daemon/show/storage/internal.h"

struct spool {
	struct store *store;
	int file; /* or -1 */
	uint64_t length;
	bool is_busy, is_freed;

	struct queued_job job;
	struct iovec piece;
	bool succeeded;
	struct problem problem;
	store_done_fn *done;
	void *context;
};

bool spool_admits(uint64_t length, struct problem *problem)
{
	return length <= (uint64_t)LIMIT_BACKUP_GIB << 30 ||
	       problem_set(problem, PROBLEM_TOO_LARGE, "the backup is over the limit of %d GiB",
			   LIMIT_BACKUP_GIB);
}

struct spool *spool_new(struct store *store)
{
	return memory_copy(&(struct spool){ store, -1 }, sizeof(struct spool));
}

/* Not O_TMPFILE, which some file systems lack. A start removes a draft that a crash has left. */
static int make_file(struct spool *spool)
{
	char *path = memory_format("%s/upload.XXXXXX" FILE_DRAFT_SUFFIX,
				   folder_path(spool->store->folder));

	spool->file = mkostemps(path, strlen(FILE_DRAFT_SUFFIX), O_CLOEXEC);

	int error = spool->file < 0 ? errno : 0;

	if (!error)
		unlink(path);
	free(path);
	return error;
}

static bool write_piece(struct spool *spool, struct problem *problem)
{
	/* A film that was chosen by mistake need not be received to its end. */
	if (spool->length == 0 &&
	    !archive_is_recognised(spool->piece.iov_base, spool->piece.iov_len))
		return problem_set(problem, PROBLEM_INVALID, "the backup: " ARCHIVE_IS_FOREIGN);
	spool->length += spool->piece.iov_len;
	if (!spool_admits(spool->length, problem))
		return false;

	int error = spool->file < 0 ? make_file(spool) : 0;

	return journal_check_write(error ? error : file_write_piece(spool->file, &spool->piece),
				   folder_path(spool->store->folder), problem);
}

static void work(struct queued_job *job)
{
	struct spool *spool = CONTAINER_OF(job, struct spool, job);

	spool->succeeded = write_piece(spool, &spool->problem);
	free(spool->piece.iov_base);
}

static void on_written(struct queued_job *job)
{
	struct spool *spool = CONTAINER_OF(job, struct spool, job);
	struct problem problem = spool->problem; /* whoever is told of it may free the spool */

	spool->is_busy = false;
	if (spool->is_freed)
		spool_free(spool);
	else
		spool->done(spool->context, spool->succeeded ? NULL : &problem);
}

void spool_write(struct spool *spool, const void *bytes, size_t length, store_done_fn *done,
		 void *context)
{
	spool->piece = (struct iovec){ memory_copy(bytes, length), length };
	spool->job = (struct queued_job){ work, on_written };
	spool->done = done;
	spool->context = context;
	spool->is_busy = true;
	job_queue_push(&spool->store->transfers, &spool->job);
}

int spool_take_file(struct spool *spool)
{
	int file = spool->file;

	spool->file = -1;
	return file;
}

void spool_free(struct spool *spool)
{
	if (!spool)
		return;
	spool->is_freed = true;
	if (spool->is_busy)
		return;
	if (spool->file >= 0)
		close(spool->file);
	free(spool);
}
