#include "tests/bench/timing/flood.h"

#include <sys/param.h>
#include <uv.h>

#include "daemon/base/memory.h"

enum {
	WARM_UP_FRAMES = FLOOD_FRAMES_PER_SECOND / 4,
};

struct reading {
	uint64_t ns, clocks;
	unsigned arrivals, updates[PROBE_CHIPS_PER_BUS];
};

static struct reading read_probe(const struct probe *probe)
{
	struct reading reading = { uv_hrtime(), probe->clocks, probe->arrival_count };

	for (size_t chip = 0; chip < PROBE_CHIPS_PER_BUS; chip++)
		reading.updates[chip] = probe->updates[chip];
	return reading;
}

static double fairness(const struct reading *before, const struct reading *after)
{
	unsigned fewest = UINT_MAX, most = 1;

	for (size_t chip = 0; chip < PROBE_CHIPS_PER_BUS; chip++) {
		fewest = MIN(fewest, after->updates[chip] - before->updates[chip]);
		most = MAX(most, after->updates[chip] - before->updates[chip]);
	}
	return (double)fewest / most;
}

static void find_lags(struct flood *flood, const struct probe *probe, const uint64_t *sent_ns,
		      uint32_t count)
{
	double *lags = memory_new(count, sizeof(*lags));
	size_t lag_count = 0, next = 0;

	for (uint32_t number = WARM_UP_FRAMES; number < count; number++) {
		while (next < probe->arrival_count && probe->arrivals[next].number < number)
			next++;
		require(next < probe->arrival_count, "the last frame on the chips");
		lags[lag_count++] = (double)(probe->arrivals[next].ns - sent_ns[number]) /
				    SECOND_NS * flood->frames_per_second;
	}
	flood->median_lag = percentile(lags, lag_count, 0.5);
	flood->p99_lag = percentile(lags, lag_count, 0.99);
	flood->longest_lag = percentile(lags, lag_count, 1);
	free(lags);
}

static void find_rates(struct flood *flood, const struct probe *probe, const struct reading *before,
		       const struct reading *after)
{
	require(after->arrivals > before->arrivals + 1, "frames to arrive");

	const struct arrival *first = &probe->arrivals[before->arrivals];
	const struct arrival *last = &probe->arrivals[after->arrivals - 1];

	flood->frames_per_second =
		(double)(last - first) * SECOND_NS / (double)(last->ns - first->ns);
	flood->clocks_per_second = (double)(after->clocks - before->clocks) * SECOND_NS /
				   (double)(after->ns - before->ns);
	flood->fairness = fairness(before, after);
}

struct flood flood_run(const struct subject *subject, unsigned seconds)
{
	uint32_t count = WARM_UP_FRAMES + seconds * FLOOD_FRAMES_PER_SECOND;
	uint64_t *sent_ns = memory_new(count, sizeof(*sent_ns));
	uint8_t *frame = memory_new(subject->pixels, 1);
	struct client client = client_open(subject->port, "format=gray");
	uint64_t start_ns = uv_hrtime();
	struct reading before = { 0 };
	struct flood flood;

	for (uint32_t number = 1; number < count; number++) {
		sleep_until(start_ns + number * SECOND_NS / FLOOD_FRAMES_PER_SECOND);
		if (number == WARM_UP_FRAMES)
			before = read_probe(subject->probe);
		subject_paint(subject, frame, number);
		sent_ns[number] = uv_hrtime();
		client_send(&client, frame, subject->pixels);
	}

	struct reading after = read_probe(subject->probe);

	json_decref(client_get(&client, "/settings?wait=true"));
	find_rates(&flood, subject->probe, &before, &after);
	find_lags(&flood, subject->probe, sent_ns, count);
	client_close(&client);
	free(frame);
	free(sent_ns);
	return flood;
}
