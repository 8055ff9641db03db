#include "daemon/base/rate.h"

#include <math.h>

enum {
	WINDOW_MS = 1000,
	STALE_MS = 2 * WINDOW_MS,
};

void rate_count(struct rate *rate, uint64_t now_ms)
{
	uint64_t elapsed = now_ms - rate->window_start_ms;

	rate->total++;
	if (rate->total > 1 && elapsed < WINDOW_MS)
		return;
	rate->last_window = rate->total == 1 ? 0
					     : (double)(rate->total - rate->total_at_start) * 1000 /
						       (double)elapsed;
	rate->window_start_ms = now_ms;
	rate->total_at_start = rate->total;
}

double rate_per_second(const struct rate *rate, uint64_t now_ms)
{
	return now_ms - rate->window_start_ms > STALE_MS ? 0 : round(rate->last_window * 10) / 10;
}
