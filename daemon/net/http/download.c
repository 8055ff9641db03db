#include "daemon/net/http/download.h"

#include <string.h>
#include <sys/param.h>
#include <time.h>

#include "daemon/base/memory.h"
#include "daemon/show/storage/backup/backup.h"

enum {
	BLOCK_BYTES = 32 << 10,
};

struct download {
	struct http_carrier *carrier;
	struct backup *backup;
	struct backup_piece piece; /* what is left of it */
	bool is_suspended, has_failed;
};

static void wake(struct download *download)
{
	if (download->is_suspended)
		download->carrier->resume(download->carrier);
	download->is_suspended = false;
}

static void on_piece(void *context, const struct backup_piece *piece, const struct problem *problem)
{
	struct download *download = context;

	download->piece = *piece;
	download->has_failed |= problem != NULL;
	connection_set_deadline(download->carrier->connection, EXCHANGE_SEND_MS);
	wake(download);
}

static ssize_t on_wanted(void *context, uint64_t position, char *bytes, size_t room)
{
	struct download *download = context;
	struct backup_piece *piece = &download->piece;
	size_t length = MIN(piece->length, room);

	if (download->has_failed)
		return MHD_CONTENT_READER_END_WITH_ERROR;
	if (length > 0) {
		memcpy(bytes, piece->bytes, length);
		piece->bytes += length;
		piece->length -= length;
		return (ssize_t)length;
	}
	if (piece->is_last)
		return MHD_CONTENT_READER_END_OF_STREAM;
	if (!download->is_suspended) {
		download->is_suspended = true;
		connection_clear_deadline(download->carrier->connection);
		MHD_suspend_connection(download->carrier->handle);
		backup_read(download->backup, on_piece, download);
	}
	return 0;
}

struct download *download_new(struct http_carrier *carrier, struct backup *backup)
{
	return memory_copy(&(struct download){ carrier, backup }, sizeof(struct download));
}

struct MHD_Response *download_reply(struct download *download)
{
	struct MHD_Response *reply = memory_require(MHD_create_response_from_callback(
		MHD_SIZE_UNKNOWN, BLOCK_BYTES, on_wanted, download, NULL));
	time_t now = time(NULL);
	struct tm today = { 0 };
	char disposition[80];

	localtime_r(&now, &today);
	strftime(disposition, sizeof(disposition), "attachment; filename=\"ledmatrixd-%F.tar.gz\"",
		 &today);
	MHD_add_response_header(reply, "Content-Disposition", disposition);
	return reply;
}

void download_abort(struct download *download)
{
	if (!download)
		return;
	download->has_failed = true;
	wake(download);
}

void download_free(struct download *download)
{
	if (download)
		backup_close(download->backup);
	free(download);
}
