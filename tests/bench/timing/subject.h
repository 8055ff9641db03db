/* A daemon to measure, in a process of its own, on simulated ET61128 at gamma 1. */
#pragma once

#include <sys/types.h>

#include "tests/bench/timing/client.h"
#include "tests/bench/timing/probe.h"

enum {
	CHIP_WIDTH = 16,
	CHIP_HEIGHT = 8,
	/* A bus has four chips, and buses stand one below the other. */
	BUS_WIDTH = 2 * CHIP_WIDTH,
	BUS_HEIGHT = 2 * CHIP_HEIGHT,
	BUS_PIXELS = BUS_WIDTH * BUS_HEIGHT,
};

/* What is left 0 is one bus at 400 kHz, a canvas that just fits, and no layers. */
struct scenario {
	unsigned buses, hz;
	int width, height;
	unsigned layers; /* translucent fills */
	bool is_full;    /* it has the font "sans", may be set up, and may store things */
};

struct subject {
	pid_t pid;
	uint16_t port;
	size_t pixels;
	uint64_t spawned_ns;
	struct probe *probe; /* or NULL */
	char *folder;
	bool may_store;
};

/* The daemon's own service, with a probe on its buses. */
struct subject subject_start_probed(struct scenario scenario);
/* The ledmatrixd that was built. */
struct subject subject_start_binary(struct scenario scenario);
void subject_stop(struct subject *subject);

/* Of all its threads. */
uint64_t subject_cpu_ns(const struct subject *subject);
double subject_resident_mb(const struct subject *subject);
/* Grey pixels that all differ from those of any of the 255 frames before, and carry @number. */
void subject_paint(const struct subject *subject, uint8_t *frame, uint32_t number);

/* fork(), for a child that ends when this process does. */
pid_t fork_bound(void);
bool child_runs(pid_t pid);
void kill_child(pid_t pid);
