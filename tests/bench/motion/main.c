/*
 * How far the LEDs are from a source that is too fast for their bus, against the same with "exact".
 * Prints a Markdown table, and exits with 1 if a target is missed.
 */
#include <err.h>
#include <stdio.h>

#include "daemon/base/memory.h"
#include "tests/bench/motion/showing.h"
#include "tests/bench/workload/walls.h"
#include "tests/bench/workload/workload.h"

#define FRAME_NS (1000000000ULL / WORKLOAD_FRAMES_PER_SECOND)
#define MOST_SETTLING 2.0
/* With nothing put off, both ways write the same bytes, and only their timing differs. */
#define TIMING_SCATTER 0.03

enum {
	BUS_HZ = 100000,
	WARM_UP_FRAMES = WORKLOAD_FRAMES_PER_SECOND / 2,
	FRAMES = WARM_UP_FRAMES + 8 * WORKLOAD_FRAMES_PER_SECOND,
	PATIENCE_FRAMES = 5 * WORKLOAD_FRAMES_PER_SECOND,
};

struct target {
	double error, updates_per_second; /* 0 for an error of 1, and any rate */
};

static const struct target first_wall_targets[WORKLOAD_COUNT] = {
	[WORKLOAD_CAMERA] = { 0.5, 55 },
	[WORKLOAD_TEXT_ON_PLASMA] = { 0.85, 55 },
	[WORKLOAD_VIDEO] = { 0.95 },
};

/* One workload, shown both ways at once. */
struct trial {
	enum workload_kind kind;
	struct workload *workload;
	struct showing *ours, *exact;
};

struct trials {
	uv_loop_t loop;
	struct trial all[WORKLOAD_COUNT];
	size_t count;
	uv_idle_t keep_alive;
};

static void advance(struct trial *trial, unsigned frame)
{
	struct showing *const both[] = { trial->ours, trial->exact };
	const uint8_t *rgb = frame < FRAMES ? workload_next(trial->workload) : NULL;

	for (size_t i = 0; i < ARRAY_LENGTH(both); i++) {
		if (frame == WARM_UP_FRAMES)
			showing_begin_counting(both[i]);
		if (frame == FRAMES)
			showing_end_counting(both[i]);
		if (rgb)
			showing_send(both[i], rgb);
	}
}

static bool are_exact(const struct trials *trials)
{
	bool exact = true;

	for (size_t i = 0; i < trials->count; i++)
		exact &= showing_is_exact(trials->all[i].ours) &&
			 showing_is_exact(trials->all[i].exact);
	return exact;
}

/* libuv's timers count whole milliseconds, so the loop is polled between finer sleeps. */
static void play(struct trials *trials)
{
	uint64_t start_ns = uv_hrtime();

	for (unsigned frame = 0; frame <= FRAMES || !are_exact(trials); frame++) {
		if (frame > FRAMES + PATIENCE_FRAMES)
			errx(EXIT_FAILURE, "the last frame never became exact");
		/* The trials take turns, so that their threads do not all wake at once. */
		for (size_t i = 0; i < WORKLOAD_COUNT; i++) {
			uint64_t ns = start_ns + frame * FRAME_NS + i * FRAME_NS / WORKLOAD_COUNT;
			struct timespec due = { (time_t)(ns / 1000000000),
						(long)(ns % 1000000000) };

			clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
			uv_run(&trials->loop, UV_RUN_NOWAIT);
			if (i < trials->count)
				advance(&trials->all[i], frame);
		}
	}
}

static bool report(const char *wall, struct trial *trial, struct target target)
{
	struct showing_result ours = showing_finish(trial->ours);
	struct showing_result exact = showing_finish(trial->exact);
	double ratio = ours.error / exact.error, most = target.error > 0 ? target.error : 1;
	bool met = ratio <= most + (ours.partial_frames ? 0 : TIMING_SCATTER) &&
		   ours.updates_per_second >= target.updates_per_second &&
		   (ours.partial_frames == 0 || ours.settling <= MOST_SETTLING);

	if (exact.partial_frames > 0)
		errx(EXIT_FAILURE, "something was put off in spite of \"exact\"");
	printf("| %s | %s | %.2f%s | %.1f / %.1f | %.0f / %.0f | %.1f | %g", wall,
	       workload_name(trial->kind), ratio, ours.partial_frames ? "" : ", nothing put off",
	       ours.error, exact.error, ours.updates_per_second, exact.updates_per_second,
	       ours.settling, most);
	if (target.updates_per_second > 0)
		printf("; %g updates", target.updates_per_second);
	printf("%s |\n", met ? "" : ": **missed**");
	workload_free(trial->workload);
	return met;
}

static void on_idle(uv_idle_t *idle)
{
}

static bool measure(const struct bench_wall *wall, bool is_first)
{
	struct config *config = bench_wall_configure(wall, BUS_HZ);
	struct trials trials = { 0 };
	bool met = true;

	if (uv_loop_init(&trials.loop))
		errx(EXIT_FAILURE, "cannot make an event loop");
	/* An output alone does not keep the loop running. */
	uv_idle_init(&trials.loop, &trials.keep_alive);
	uv_idle_start(&trials.keep_alive, on_idle);
	for (enum workload_kind kind = 0; kind < WORKLOAD_COUNT; kind++) {
		if (is_first || first_wall_targets[kind].error > 0)
			trials.all[trials.count++] =
				(struct trial){ kind, workload_new(kind, config),
						showing_new(&trials.loop, config, false),
						showing_new(&trials.loop, config, true) };
	}
	play(&trials);
	for (struct trial *trial = trials.all; trial < trials.all + trials.count; trial++)
		met &= report(wall->name, trial,
			      is_first ? first_wall_targets[trial->kind] : (struct target){ 0 });
	uv_close((uv_handle_t *)&trials.keep_alive, NULL);
	uv_run(&trials.loop, UV_RUN_DEFAULT);
	uv_loop_close(&trials.loop);
	config_free(config);
	return met;
}

int main(void)
{
	const struct bench_wall *const walls[] = { &bench_four_et61128, &bench_five_models,
						   &bench_three_charlieplexed, &bench_rgb_matrix };
	bool met = true;

	setenv("TZ", "UTC0", true);
	puts("| Wall | Workload | Error, ours / exact | In steps | Updates a second | Exact after "
	     "| Target |\n"
	     "| --- | --- | --- | ---: | ---: | ---: | --- |");
	for (size_t i = 0; i < ARRAY_LENGTH(walls); i++)
		met &= measure(walls[i], i == 0);
	return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
