/* Chips on one bus, to measure with. */
#pragma once

#include "daemon/config/config.h"

struct bench_wall {
	const char *name;
	const char *chips; /* JSON objects */
};

extern const struct bench_wall bench_four_et61128, bench_five_models;
extern const struct bench_wall bench_three_charlieplexed, bench_rgb_matrix;

/* The caller frees it. A fault ends the program. */
struct config *bench_wall_configure(const struct bench_wall *wall, unsigned hz);
