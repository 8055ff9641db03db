#include "ctl/gzip_check.h"

#include "daemon/base/memory.h"

enum {
	GZIP_WINDOW = 16 + MAX_WBITS, /* zlib's way to ask for gzip's header and checksum */
};

void gzip_check_start(struct gzip_check *check)
{
	*check = (struct gzip_check){ 0 };
	if (inflateInit2(&check->stream, GZIP_WINDOW) != Z_OK)
		memory_require(NULL);
}

bool gzip_check_take(struct gzip_check *check, const uint8_t *bytes, size_t length)
{
	z_stream *stream = &check->stream;
	uint8_t discarded[16384];

	stream->next_in = bytes;
	stream->avail_in = (uInt)length;
	while (stream->avail_in > 0) {
		/* One file may have several members. */
		if (check->whole)
			inflateReset(stream);
		stream->next_out = discarded;
		stream->avail_out = sizeof(discarded);

		int result = inflate(stream, Z_NO_FLUSH);
		check->whole = result == Z_STREAM_END;
		if (!check->whole && result != Z_OK)
			return false;
	}
	return true;
}

void gzip_check_clear(struct gzip_check *check)
{
	inflateEnd(&check->stream);
}
