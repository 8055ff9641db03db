/* A configuration and the runs on it. */
#pragma once

#include "tests/bench/clocks/run.h"
#include "tests/bench/workload/walls.h"

enum {
	WALL_STILL = WORKLOAD_COUNT, /* the run that counts only health checks */
	WALL_RUNS,
};

struct wall {
	const char *name;
	struct config *config;
	/* By workload. */
	struct run *runs[WALL_RUNS]; /* NULL if it was not added, and once it is measured */
	struct run_result results[WALL_RUNS]; /* zero if it was not added */
	struct wall *next;
};

/* Puts a wall at the end of @list. Its bus runs at 400 kHz. */
struct wall *wall_append(struct wall **list, const struct bench_wall *chips);
/* Does nothing if the canvas is too small for it. */
void wall_add_workload(struct wall *wall, enum workload_kind kind, enum pace pace);
void wall_add_still(struct wall *wall);

/* Fills in the results of the whole @list. */
void walls_measure(struct wall *list);
void walls_free(struct wall *list);
