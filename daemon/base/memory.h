/* Allocation that cannot fail: sizes are bounded beforehand, so running out ends the process. */
#pragma once

#include <stddef.h>
#include <stdlib.h>

#define ARRAY_LENGTH(array) (sizeof(array) / sizeof((array)[0]))
#define CONTAINER_OF(pointer, type, member)                                                        \
	((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* Makes malloc() return freed memory to the system, so that the budget bounds resident memory. */
void memory_tune_allocator(void);

/* Results are released with free(). */

/* Checks an allocation made elsewhere: aborts if @pointer is NULL, and otherwise returns it. */
void *memory_require(void *pointer) __attribute__((returns_nonnull));
/* Zeroed. */
void *memory_new(size_t count, size_t size) __attribute__((malloc, returns_nonnull));
void *memory_resize(void *pointer, size_t count, size_t size) __attribute__((returns_nonnull));
void *memory_copy(const void *bytes, size_t length) __attribute__((malloc, returns_nonnull));
/* Returns NULL if @text is NULL. */
char *memory_copy_text(const char *text);
char *memory_format(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
