#include "daemon/base/memory.h"

#include <malloc.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/log.h"

void memory_tune_allocator(void)
{
#ifdef __GLIBC__
	/* By default this grows to 32 MiB, and each thread's arena keeps its peak size. */
	mallopt(M_MMAP_THRESHOLD, 128 << 10);
	mallopt(M_ARENA_MAX, 1);
#endif
}

void *memory_require(void *pointer)
{
	if (!pointer) {
		log_error("out of memory");
		abort();
	}
	return pointer;
}

void *memory_new(size_t count, size_t size)
{
	return memory_require(calloc(count ? count : 1, size ? size : 1));
}

void *memory_resize(void *pointer, size_t count, size_t size)
{
	return memory_require(reallocarray(pointer, count ? count : 1, size ? size : 1));
}

void *memory_copy(const void *bytes, size_t length)
{
	void *copy = memory_new(length, 1);

	return length ? memcpy(copy, bytes, length) : copy;
}

char *memory_copy_text(const char *text)
{
	return text ? memory_require(strdup(text)) : NULL;
}

char *memory_format(const char *format, ...)
{
	va_list arguments;
	char *text;

	va_start(arguments, format);
	int length = vasprintf(&text, format, arguments);
	va_end(arguments);
	return memory_require(length < 0 ? NULL : text);
}
