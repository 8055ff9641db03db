/* The linker sends the allocations of the project's own libraries here; shared ones are not seen.
 */
#include <jansson.h>
#include <stdlib.h>

#include "tests/bench/timing/probe.h"

/* A wrapper has no argument that could carry it. */
static atomic_ullong *counter;

#define WRAP(name, parameters, arguments)                                                          \
	void *__real_##name parameters;                                                            \
	void *__wrap_##name parameters;                                                            \
	void *__wrap_##name parameters                                                             \
	{                                                                                          \
		if (counter)                                                                       \
			++*counter;                                                                \
		return __real_##name arguments;                                                    \
	}

WRAP(malloc, (size_t size), (size))
WRAP(calloc, (size_t count, size_t size), (count, size))
WRAP(realloc, (void *old, size_t size), (old, size))
WRAP(reallocarray, (void *old, size_t count, size_t size), (old, count, size))
WRAP(strdup, (const char *text), (text))

void allocations_count(atomic_ullong *count)
{
	counter = count;
	json_set_alloc_funcs(__wrap_malloc, free);
}
