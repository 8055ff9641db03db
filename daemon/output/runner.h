/*
 * One chip's life on its bus: its pins, its driver, and whether it answers. Only the bus's thread
 * may use it. Where a function takes a frame, NULL means dark.
 */
#pragma once

#include "chips/chip.h"
#include "daemon/output/health.h"
#include "daemon/output/selector.h"

#define RUNNER_NO_RETRY UINT64_MAX

enum runner_state {
	RUNNER_UNTRIED,
	RUNNER_ONLINE,
	RUNNER_OFFLINE,
};

/* What the runners of a bus have in common. */
struct runner_shared {
	const struct config *config;
	struct output_intervals intervals;
	uint64_t start_ns; /* from which the health checks are timed */
	struct bus_handle handle;
	struct selector selector;
};

struct runner {
	/* For the owner to read. */
	enum runner_state state;
	struct chip_status status; /* but for power_ma */
	unsigned changes;          /* of status.online and status.problem */
	unsigned rewrites;         /* with no new frame, that may have changed its light */
	bool lit;
	struct chip_frame frame; /* while lit */
	uint64_t retry_ns;       /* while offline: the uv_hrtime() at which runner_retry() is due */
	uint64_t check_ns;       /* while lit: likewise for runner_check() */
	bool stuck;              /* the last attempt timed out */

	const struct chip_config *config;
	struct runner_shared *shared;
	struct bus_handle *handle;
	struct shared_pin *sdb, *addr[CHIP_MAX_ADDRESS_PINS];
	struct select_pin select; /* if config.select */
	struct health_turns turns;
	struct breathing *breathing; /* or NULL */
	struct chip *chip;           /* NULL until the bus, the address and the lines are ours */
	unsigned handle_losses;      /* when chip was made */
	uint64_t quiet_until_ns;     /* about resets */
	bool holds_sdb;
	bool addressed;    /* ever */
	bool needs_proof;  /* that the select line works */
	bool new_programs; /* since the last frame */
};

/* Requests the lines of config.chips[@chip] and sends nothing. @shared must outlive the runner. */
void runner_init(struct runner *runner, struct runner_shared *shared, size_t chip,
		 struct pin_pool *pins);
/* Drops SDB, parks the chip and sends nothing. */
void runner_finish(struct runner *runner);

/* For the next frame on. Takes over @breathing, which is from the heap. */
void runner_set_breathing(struct runner *runner, struct breathing *breathing);
/* Shows @frame, in two attempts at most. An offline chip is sent nothing. */
void runner_show(struct runner *runner, const struct chip_frame *frame);
/* One attempt to bring an offline chip back, showing @frame. */
void runner_retry(struct runner *runner, const struct chip_frame *frame);
/* A last attempt to darken the chip, unless it is known to hang the bus. Reports nothing. */
void runner_shut_down(struct runner *runner);
/* If a write-only chip's turn is near and @frame is new, has runner_show() write everything. */
bool runner_refresh_with(struct runner *runner, const struct chip_frame *frame);

/* The rest are for a lit chip. */

/* Takes the chip's turn, and says whether it had to be written to. */
bool runner_check(struct runner *runner);

/* Returns 0 or a negative errno, as the driver's functions do. */
typedef int runner_action_fn(struct chip *chip, void *context);

/* Selects the chip and calls @act once. After a failure, runner_mend() is due. */
bool runner_act(struct runner *runner, runner_action_fn *act, void *context,
		struct problem *problem);
/* Shows the same frame again, or finds the chip offline. */
void runner_mend(struct runner *runner);
