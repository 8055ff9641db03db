/* What each board's own library spends on a frame, in SCL clocks. */
#pragma once

#include "tests/bench/workload/workload.h"

struct maker_figure {
	unsigned clocks; /* 0 if there is no figure */
	bool derived;    /* from the source code, and not recorded */
};

/* Reads a fixture by its path from the repository's root, and ends the program if it cannot. */
struct maker_figure makers_figure(const struct board *board, enum workload_kind kind);
