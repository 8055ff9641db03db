/* An output on simulated chips, behind buses and lines that can be watched and made to fail. */
#pragma once

#include <stdatomic.h>

#include "chips/sim/sim.h"
#include "daemon/output/output.h"
#include "tests/unit/unit.h"

#define RIG_SOON_NS 30000000ULL
#define RIG_NEVER_NS 3600000000000ULL

enum {
	RIG_MAX = 16, /* buses, chips or lines */
};

struct rig_bus {
	struct bus bus;
	struct bus *simulated;
	atomic_bool missing;
	atomic_uint owned_address; /* by a kernel driver */
	atomic_uint gated_address; /* transfers to it wait until this changes */
	atomic_bool at_gate;
	atomic_uint opens, timeouts, overloads;
	void (*transferred)(struct rig_bus *bus); /* on the bus's thread; may be NULL */
};

struct rig_line {
	struct pin pin;
	struct pin *simulated;
	atomic_bool missing, high;
	atomic_bool broken; /* it cannot be set */
	atomic_bool cut;    /* its level does not reach the chip */
	atomic_uint rises, sets;
};

struct rig_task {
	struct chip_task task;
	struct rig *rig;
	bool pending;
	unsigned order; /* of its completion, from 1 */
};

struct rig {
	struct hardware hardware;
	struct hardware_ops ops;
	struct hardware *simulated;
	struct rig_bus buses[RIG_MAX];
	struct rig_line lines[RIG_MAX]; /* "GPIO0" and up */

	struct config *config;
	uv_loop_t loop;
	uv_async_t keep_alive;             /* as a listening socket would */
	struct output_intervals intervals; /* at first: quick retries, and no health checks */
	struct output *output;
	struct problem problem; /* of rig_start() */

	uint8_t *canvas;
	size_t canvas_size;
	struct settings settings;
	struct chip_tuning tunings[RIG_MAX];
	uint64_t seed, serial, shown, exact;
	unsigned changes[RIG_MAX], interrupts[RIG_MAX], rewrites, tasks_done;
};

/* The chips of rig_five_models, which has them on one bus at 100 kHz. */
enum {
	RIG_ET61128,
	RIG_ET61629,
	RIG_ET6144,
	RIG_ET6296Y,
	RIG_ET6038,
	RIG_MODELS,
};

extern const char rig_five_models[];

/* Reads a configuration that has ' for ". */
struct config *rig_parse(const char *text);
/* At gamma 1, with no output yet. */
struct rig *rig_new(const char *config);
bool rig_start(struct rig *rig);
/* Starts, and shows the first frame. */
void rig_light(struct rig *rig);
void rig_stop(struct rig *rig);
/* Also checks that no chip was misused. */
void rig_free(struct rig *rig);

/* Fills the canvas with random greys, and with black and white under one-bit chips. */
void rig_scribble(struct rig *rig);
void rig_send(struct rig *rig);
/* Sends, and waits until the frame is shown. */
void rig_show(struct rig *rig);

void rig_submit(struct rig *rig, struct rig_task *task, enum chip_task_kind kind, size_t chip);
/* Submits a task, waits for it and says whether it succeeded. */
bool rig_run(struct rig *rig, struct rig_task *task, enum chip_task_kind kind, size_t chip);
/* Has @led alone stay at @level, @repeat times (0: for ever) for about @ms. */
void rig_breathe(struct rig *rig, size_t chip, unsigned led, unsigned level, unsigned ms,
		 unsigned repeat);

struct sim_chip *rig_chip(struct rig *rig, size_t chip);
struct chip_status rig_chip_status(struct rig *rig, size_t chip);
struct bus_status rig_bus_status(struct rig *rig, size_t bus);
/* The simulator's measure of all the current through @chip's LEDs. */
double rig_measure_ma(struct rig *rig, size_t chip);
/* Whether each LED of @chip has, within half a level, the light that the manual's formula gives. */
bool rig_chip_is_right(struct rig *rig, size_t chip);
void rig_assert_all_right(struct rig *rig);
/* Waits until all chips are online and right. */
void rig_await_all_right(struct rig *rig);
void rig_assert_offline(struct rig *rig, size_t chip, const char *reason);
/* How many lines the process has logged. */
unsigned rig_log_lines(void);

/* Runs the loop once; fails the test if a wait that began at @start_ns is hopeless. */
void rig_turn(struct rig *rig, uint64_t start_ns, const char *condition);

#define rig_await(rig, condition)                                                                  \
	for (uint64_t start_ns = uv_hrtime(); !(condition);)                                       \
	rig_turn(rig, start_ns, #condition)
