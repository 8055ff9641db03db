/* One workload on one simulated wall, through the real output. Any fault ends the program. */
#pragma once

#include <uv.h>

#include "daemon/config/config.h"
#include "tests/bench/clocks/strategy.h"
#include "tests/bench/workload/workload.h"

enum {
	RATION_FRAMES = 2000,
	RATION_HZ = 100000,
};

/* How many frames a run shows. It lasts equally long with any of these. */
enum pace {
	PACE_STILL, /* none */
	/*
	 * RATION_FRAMES, or fewer if their minimum fills a bus of RATION_HZ. That leaves time to
	 * spare, so a busy machine shows the same frames as an idle one.
	 */
	PACE_RATIONED,
	PACE_BACK_TO_BACK,
};

/* All without the set-up and its frames. */
struct run_result {
	uint64_t frames; /* that changed an LED */
	uint64_t clocks; /* as the simulated chips counted them */
	uint64_t strategy_clocks[STRATEGY_COUNT];
	double seconds;
	bool cut_short; /* the time ran out before the ration did */
};

struct run;

/* @config must outlive the run. Errors begin with @wall. */
struct run *run_new(const char *wall, const struct config *config, enum workload_kind kind,
		    enum pace pace);
void run_start(struct run *run, uv_loop_t *loop);
/* Hands over the next frame if the last is shown. False once the run is over. */
bool run_advance(struct run *run);
/* Frees a run that is over. The loop must run once more. */
struct run_result run_finish(struct run *run);
