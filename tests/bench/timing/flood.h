/* Far more frames than any bus can take. */
#pragma once

#include "tests/bench/timing/subject.h"

enum {
	FLOOD_FRAMES_PER_SECOND = 2000,
};

/* Lags are in frame times, for every frame that was sent: until it, or a later one, is whole. */
struct flood {
	double clocks_per_second, frames_per_second;
	double fairness; /* updates of the chip that had fewest, over those of the one with most */
	double median_lag, p99_lag, longest_lag;
};

struct flood flood_run(const struct subject *subject, unsigned seconds);
