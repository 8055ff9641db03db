/* How often something happens, over about the last second, without a timer. Start it zeroed. */
#pragma once

#include <stdint.h>

struct rate {
	uint64_t total;
	uint64_t window_start_ms, total_at_start;
	double last_window;
};

void rate_count(struct rate *rate, uint64_t now_ms);
/* To one decimal. */
double rate_per_second(const struct rate *rate, uint64_t now_ms);
