#include "tests/bench/clocks/wall.h"

#include <err.h>

#include "daemon/base/memory.h"

enum {
	BUS_HZ = 400000,
	TICK_MS = 10,
};

struct wall *wall_append(struct wall **list, const struct bench_wall *chips)
{
	struct wall *wall = memory_new(1, sizeof(*wall));

	wall->name = chips->name;
	wall->config = bench_wall_configure(chips, BUS_HZ);
	while (*list)
		list = &(*list)->next;
	*list = wall;
	return wall;
}

void wall_add_workload(struct wall *wall, enum workload_kind kind, enum pace pace)
{
	if (workload_fits(kind, wall->config))
		wall->runs[kind] = run_new(wall->name, wall->config, kind, pace);
}

void wall_add_still(struct wall *wall)
{
	wall->runs[WALL_STILL] = run_new(wall->name, wall->config, WORKLOAD_EVERY_LED, PACE_STILL);
}

/* Wakes the loop for the runs that wait for a time and not for a frame. */
static void on_tick(uv_timer_t *timer)
{
}

static void start(struct wall *wall, uv_loop_t *loop)
{
	for (size_t i = 0; i < WALL_RUNS; i++) {
		if (wall->runs[i])
			run_start(wall->runs[i], loop);
	}
}

static bool advance(struct wall *wall)
{
	bool running = false;

	for (size_t i = 0; i < WALL_RUNS; i++)
		running |= wall->runs[i] && run_advance(wall->runs[i]);
	return running;
}

static void finish(struct wall *wall)
{
	for (size_t i = 0; i < WALL_RUNS; i++) {
		if (wall->runs[i])
			wall->results[i] = run_finish(wall->runs[i]);
		wall->runs[i] = NULL;
	}
}

/* Side by side, since each mostly sleeps through its transfers. */
void walls_measure(struct wall *list)
{
	uv_loop_t loop;
	uv_timer_t tick;

	if (uv_loop_init(&loop))
		errx(EXIT_FAILURE, "cannot make an event loop");
	uv_timer_init(&loop, &tick);
	uv_timer_start(&tick, on_tick, TICK_MS, TICK_MS);
	for (struct wall *wall = list; wall; wall = wall->next)
		start(wall, &loop);
	for (bool running = true; running;) {
		uv_run(&loop, UV_RUN_ONCE);
		running = false;
		for (struct wall *wall = list; wall; wall = wall->next)
			running |= advance(wall);
	}
	for (struct wall *wall = list; wall; wall = wall->next)
		finish(wall);
	uv_close((uv_handle_t *)&tick, NULL);
	uv_run(&loop, UV_RUN_DEFAULT);
	uv_loop_close(&loop);
}

void walls_free(struct wall *list)
{
	while (list) {
		struct wall *next = list->next;

		config_free(list->config);
		free(list);
		list = next;
	}
}
