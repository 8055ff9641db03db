#include "daemon/base/moment.h"

#include <time.h>

static int64_t read_ms(clockid_t clock)
{
	struct timespec time;

	clock_gettime(clock, &time);
	return (int64_t)time.tv_sec * 1000 + time.tv_nsec / 1000000;
}

struct moment moment_now(void)
{
	return (struct moment){ (uint64_t)read_ms(CLOCK_MONOTONIC), read_ms(CLOCK_REALTIME) };
}
