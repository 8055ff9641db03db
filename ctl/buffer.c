#include "ctl/buffer.h"

#include <string.h>
#include <unistd.h>

#include "daemon/base/memory.h"

enum {
	READ_BYTES = 64 << 10, /* what a pipe holds */
};

void buffer_append(struct buffer *buffer, const void *bytes, size_t length)
{
	size_t needed = buffer->length + length + 1;

	if (needed > buffer->capacity) {
		buffer->capacity = needed + needed / 2;
		buffer->bytes = memory_resize(buffer->bytes, buffer->capacity, 1);
	}
	memcpy(buffer->bytes + buffer->length, bytes, length);
	buffer->length += length;
	buffer->bytes[buffer->length] = '\0';
}

ssize_t buffer_read(struct buffer *buffer, int descriptor)
{
	uint8_t bytes[READ_BYTES];
	ssize_t length = read(descriptor, bytes, sizeof(bytes));

	if (length >= 0)
		buffer_append(buffer, bytes, (size_t)length);
	return length;
}

void buffer_drop(struct buffer *buffer, size_t length)
{
	buffer->length -= length;
	memmove(buffer->bytes, buffer->bytes + length, buffer->length + 1);
}
