/* Bytes that are collected as they arrive. */
#pragma once

#include <stdint.h>
#include <sys/types.h>

/* Starts zeroed, and is released with free(bytes). Once it has bytes, a NUL follows them. */
struct buffer {
	uint8_t *bytes;
	size_t length, capacity;
};

void buffer_append(struct buffer *buffer, const void *bytes, size_t length);
/* Appends what one read() gives, and returns read()'s result. */
ssize_t buffer_read(struct buffer *buffer, int descriptor);
/* Forgets the first @length bytes. */
void buffer_drop(struct buffer *buffer, size_t length);
