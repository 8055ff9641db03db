/* The time, passed to whatever depends on it so that tests can choose it. */
#pragma once

#include <stdint.h>

#define MOMENT_NEVER UINT64_MAX

struct moment {
	uint64_t ms;     /* on a clock that never jumps */
	int64_t unix_ms; /* since 1970 */
};

struct moment moment_now(void);
