/* The time, passed to whatever depends on it so that tests can choose it. */
#pragma once

#include <math.h>
#include <stdint.h>

#define MOMENT_NEVER UINT64_MAX

struct moment {
	uint64_t ms;     /* on a clock that never jumps */
	int64_t unix_ms; /* since 1970 */
};

struct moment moment_now(void);

/* The moment.ms at which a ttl that starts @now runs out; MOMENT_NEVER for 0 @seconds. */
static inline uint64_t moment_after_ttl(struct moment now, double seconds)
{
	return seconds > 0 ? now.ms + (uint64_t)llround(seconds * 1000) : MOMENT_NEVER;
}
