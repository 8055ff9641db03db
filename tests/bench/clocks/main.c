/*
 * SCL clocks a frame, health checks included, against the lossless minimum and two baselines.
 * Prints a Markdown table, and exits with 1 if a target is missed.
 */
#include <err.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "tests/bench/clocks/run.h"

#define MOST_RATIO 1.02

#define BUS(chips)                                                                                 \
	"{\"buses\": [{\"device\": \"/dev/i2c-1\", \"hz\": 400000, \"chips\": [" chips "]}]}"
#define CHIP(model, address, x, y, more)                                                           \
	"{\"model\": \"" #model "\", \"address\": \"" #address "\", \"x\": " #x                    \
	", \"y\": " #y more "},"

enum {
	WALL_COUNT = 2,
	STILL = WORKLOAD_COUNT, /* a wall's last run */
	RUNS_PER_WALL,
	TICK_MS = 10,
};

static const struct {
	const char *name, *config;
} walls[WALL_COUNT] = {
	/* clang-format off */
	{ "Four ET61128", BUS(CHIP(ET61128, 0x28, 0, 0, "")
			      CHIP(ET61128, 0x29, 16, 0, "")
			      CHIP(ET61128, 0x2A, 0, 8, "")
			      CHIP(ET61128, 0x2B, 16, 8, "")) },
	{ "Five models", BUS(CHIP(ET61128, 0x2A, 0, 2, "")
			     CHIP(ET6144, 0x32, 16, 0, "")
			     CHIP(ET61629, 0x3C, 28, 1, "")
			     CHIP(ET6296Y, 0x63, 44, 3, "")
			     CHIP(ET6038, 0x3A, 53, 3, ", \"channels\": 6, \"lines\": 6")) },
	/* clang-format on */
};

struct wall {
	const char *name;
	struct config *config;
	struct run *runs[RUNS_PER_WALL];
	struct run_result results[RUNS_PER_WALL];
};

static void prepare(struct wall *wall, const char *name, const char *config)
{
	struct problem problem;

	wall->name = name;
	wall->config = config_parse(config, strlen(config), name, &problem);
	if (!wall->config)
		errx(EXIT_FAILURE, "%s", problem.detail);
	for (enum workload_kind kind = 0; kind < WORKLOAD_COUNT; kind++)
		wall->runs[kind] = run_new(wall->config, kind, false);
	wall->runs[STILL] = run_new(wall->config, WORKLOAD_CLOCK, true);
}

/* Wakes the loop for the runs that wait for a time and not for a frame. */
static void on_tick(uv_timer_t *timer)
{
}

static bool advance(struct wall *wall)
{
	bool running = false;

	for (size_t i = 0; i < RUNS_PER_WALL; i++)
		running |= run_advance(wall->runs[i]);
	return running;
}

/* Side by side, since each mostly sleeps through its transfers. */
static void measure(struct wall *all)
{
	uv_loop_t loop;
	uv_timer_t tick;

	if (uv_loop_init(&loop))
		errx(EXIT_FAILURE, "cannot make an event loop");
	uv_timer_init(&loop, &tick);
	uv_timer_start(&tick, on_tick, TICK_MS, TICK_MS);
	for (struct wall *wall = all; wall < all + WALL_COUNT; wall++) {
		for (size_t i = 0; i < RUNS_PER_WALL; i++)
			run_start(wall->runs[i], &loop);
	}
	for (bool running = true; running;) {
		uv_run(&loop, UV_RUN_ONCE);
		running = false;
		for (struct wall *wall = all; wall < all + WALL_COUNT; wall++)
			running |= advance(wall);
	}
	for (struct wall *wall = all; wall < all + WALL_COUNT; wall++) {
		for (size_t i = 0; i < RUNS_PER_WALL; i++)
			wall->results[i] = run_finish(wall->runs[i]);
	}
	uv_close((uv_handle_t *)&tick, NULL);
	uv_run(&loop, UV_RUN_DEFAULT);
	uv_loop_close(&loop);
}

/* True if every target is met. */
static bool print_rows(const struct wall *wall)
{
	bool met = true;

	for (enum workload_kind kind = 0; kind < WORKLOAD_COUNT; kind++) {
		const struct run_result *result = &wall->results[kind];

		printf("| %s | %s | %.0f |", wall->name, workload_name(kind),
		       (double)result->clocks / (double)result->frames);
		for (size_t i = 0; i < STRATEGY_COUNT; i++) {
			double ratio = (double)result->clocks / (double)result->strategy_clocks[i];

			printf(" %.3f%s |", ratio, ratio <= MOST_RATIO ? "" : " (missed)");
			met &= ratio <= MOST_RATIO;
		}
		putchar('\n');
	}
	return met;
}

static double clocks_per_second(const struct run_result *result)
{
	return (double)result->clocks / result->seconds;
}

/* Checks come by time, so they weigh more when a busy machine leaves gaps between frames. */
static void print_health(const struct wall *wall)
{
	double hz = wall->config->buses[0].hz;
	double health = clocks_per_second(&wall->results[STILL]);
	double least = hz;

	for (enum workload_kind kind = 0; kind < WORKLOAD_COUNT; kind++)
		least = fmin(least, clocks_per_second(&wall->results[kind]));
	printf("- %s: with a still picture, health checks cost %.0f clocks a second, %.2f%% of the "
	       "bus. Each workload kept the bus at least %.0f%% busy.\n",
	       wall->name, health, 100 * health / hz, 100 * least / hz);
}

int main(void)
{
	struct wall all[WALL_COUNT];
	bool met = true;

	setenv("TZ", "UTC0", true);
	for (size_t i = 0; i < WALL_COUNT; i++)
		prepare(&all[i], walls[i].name, walls[i].config);
	measure(all);

	puts("| Wall | Workload | Clocks a frame | Ours / minimum | Ours / whole chips "
	     "| Ours / first to last |\n"
	     "| --- | --- | ---: | ---: | ---: | ---: |");
	for (size_t i = 0; i < WALL_COUNT; i++)
		met &= print_rows(&all[i]);
	putchar('\n');
	for (size_t i = 0; i < WALL_COUNT; i++) {
		print_health(&all[i]);
		config_free(all[i].config);
	}
	return met ? EXIT_SUCCESS : EXIT_FAILURE;
}
