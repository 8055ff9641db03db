#include "daemon/output/pace.h"

#include <math.h>
#include <string.h>

/* Nobody sees updates that are closer, and each costs clocks for starting its bursts. */
#define SHORTEST_INTERVAL_NS 4e6
/* A frame may be this many intervals late before the stream counts as stopped. */
#define PATIENCE 1.0
/* Two, less some room for health checks and for waking late. */
#define SETTLING_FRAMES 1.75
#define LEARNING_RATE 0.125
/* One write that was held up, or had more to do, must not spoil the estimate. */
#define MOST_SURPRISE 2.0

struct pace pace_new(unsigned hz)
{
	return (struct pace){ .clock_ns = 1e9 / hz };
}

void pace_take(struct pace *pace, struct arrival_mark mark)
{
	memmove(pace->marks + 1, pace->marks, (PACE_MEMORY - 1) * sizeof(mark));
	pace->marks[0] = mark;
}

void pace_learn(struct pace *pace, double clocks, uint64_t ns)
{
	if (clocks > 0 && ns > 0)
		pace->clock_ns +=
			LEARNING_RATE * (fmin((double)ns / clocks, MOST_SURPRISE * pace->clock_ns) -
					 pace->clock_ns);
}

/* INFINITY until there have been enough frames to call them a stream. */
static double interval_ns(const struct pace *pace)
{
	const struct arrival_mark *newest = &pace->marks[0],
				  *oldest = &pace->marks[PACE_MEMORY - 1];

	if (oldest->number == 0)
		return INFINITY;
	return fmax((double)(newest->ns - oldest->ns) / (double)(newest->number - oldest->number),
		    SHORTEST_INTERVAL_NS);
}

static double age_ns(const struct pace *pace, uint64_t now_ns)
{
	return (double)(now_ns - pace->marks[0].ns);
}

bool pace_is_behind(const struct pace *pace, double whole_clocks)
{
	return whole_clocks * pace->clock_ns > interval_ns(pace);
}

double pace_clocks_left(const struct pace *pace, uint64_t now_ns)
{
	return (interval_ns(pace) - age_ns(pace, now_ns)) / pace->clock_ns;
}

uint64_t pace_settle_ns(const struct pace *pace, double rest_clocks, double whole_clocks)
{
	double spare_clocks = fmax(SETTLING_FRAMES * whole_clocks - rest_clocks, 0);

	return pace->marks[0].ns +
	       (uint64_t)fmin((1 + PATIENCE) * interval_ns(pace), spare_clocks * pace->clock_ns);
}

bool pace_allows_part(const struct pace *pace, double part_clocks, double whole_clocks,
		      uint64_t now_ns)
{
	return age_ns(pace, now_ns) < (whole_clocks - part_clocks) * pace->clock_ns;
}
