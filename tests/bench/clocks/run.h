/* One workload on one simulated wall, through the real output. Any fault ends the program. */
#pragma once

#include <uv.h>

#include "daemon/config/config.h"
#include "tests/bench/clocks/strategy.h"
#include "tests/bench/clocks/workload.h"

/* All without the set-up and its first frame. */
struct run_result {
	uint64_t frames;
	uint64_t clocks; /* as the simulated chips counted them */
	uint64_t strategy_clocks[STRATEGY_COUNT];
	double seconds;
};

struct run;

/* @config must outlive the run. A @still one stops at the workload's first frame. */
struct run *run_new(const struct config *config, enum workload_kind kind, bool still);
void run_start(struct run *run, uv_loop_t *loop);
/* Hands over the next frame if the last is shown. False once the run is over. */
bool run_advance(struct run *run);
/* Frees a run that is over. The loop must run once more. */
struct run_result run_finish(struct run *run);
