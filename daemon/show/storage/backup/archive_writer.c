#include <assert.h>
#include <stdio.h>
#include <string.h>
#include <time.h>
#include <zlib.h>

#include "daemon/base/memory.h"
#include "daemon/show/storage/backup/archive.h"
#include "daemon/show/storage/backup/tar_header.h"

enum {
	GZIP_WINDOW = MAX_WBITS + 16,
	MEMORY_LEVEL = 8,
	ROOM_BYTES = 32 << 10,
};

struct archive_writer {
	z_stream stream;
	uint8_t *packed;
	size_t length;
};

struct archive_writer *archive_writer_new(void)
{
	struct archive_writer *writer = memory_new(1, sizeof(*writer));

	/* A Pi has more patience for a larger file than for a slower one. */
	if (deflateInit2(&writer->stream, Z_BEST_SPEED, Z_DEFLATED, GZIP_WINDOW, MEMORY_LEVEL,
			 Z_DEFAULT_STRATEGY) != Z_OK)
		memory_require(NULL);
	return writer;
}

void archive_writer_free(struct archive_writer *writer)
{
	if (!writer)
		return;
	deflateEnd(&writer->stream);
	free(writer->packed);
	free(writer);
}

static void pack(struct archive_writer *writer, const void *bytes, size_t length, int flush)
{
	z_stream *stream = &writer->stream;

	stream->next_in = (Bytef *)bytes;
	stream->avail_in = (uInt)length;
	do {
		writer->packed = memory_resize(writer->packed, writer->length + ROOM_BYTES, 1);
		stream->next_out = writer->packed + writer->length;
		stream->avail_out = ROOM_BYTES;
		deflate(stream, flush);
		writer->length += ROOM_BYTES - stream->avail_out;
	} while (stream->avail_out == 0);
}

void archive_write(struct archive_writer *writer, const void *bytes, size_t length)
{
	pack(writer, bytes, length, Z_NO_FLUSH);
}

/* The count wraps on a 32-bit system, but at a multiple of the block. */
static void fill_block(struct archive_writer *writer)
{
	static const char zeros[TAR_BLOCK];

	archive_write(writer, zeros, -writer->stream.total_in % TAR_BLOCK);
}

void archive_begin_file(struct archive_writer *writer, const char *name, size_t length)
{
	struct tar_header header = { .mode = "0000600",
				     .owner = "0000000",
				     .group = "0000000",
				     .type = '0',
				     .magic = TAR_MAGIC,
				     .version = { '0', '0' } };

	assert(strlen(name) < sizeof(header.name));
	snprintf(header.name, sizeof(header.name), "%s", name);
	snprintf(header.size, sizeof(header.size), "%011o", (unsigned)length);
	snprintf(header.changed, sizeof(header.changed), "%011o", (unsigned)time(NULL));
	snprintf(header.checksum, sizeof(header.checksum), "%07ho",
		 (unsigned short)tar_checksum(&header));
	fill_block(writer);
	archive_write(writer, &header, sizeof(header));
}

void archive_finish(struct archive_writer *writer)
{
	static const char end[2 * TAR_BLOCK];

	fill_block(writer);
	pack(writer, end, sizeof(end), Z_FINISH);
}

size_t archive_pending(const struct archive_writer *writer)
{
	return writer->length;
}

uint8_t *archive_take(struct archive_writer *writer, size_t *length)
{
	uint8_t *packed = writer->packed;

	*length = writer->length;
	writer->packed = NULL;
	writer->length = 0;
	return packed;
}
