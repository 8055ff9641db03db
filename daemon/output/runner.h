/*
 * A runner operates one chip: it owns its pins and its driver, and tracks whether it answers. Only
 * the bus's thread may use it. Where a function takes a frame, NULL means dark.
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
	/* The owner may read this first group of members. */
	enum runner_state state;
	struct chip_status status; /* except power_ma, which the output fills in */
	unsigned changes;          /* counts changes of status.online and status.problem */
	unsigned rewrites; /* counts writes without a new frame that may have changed the light */
	bool lit;
	struct chip_frame frame; /* while lit */
	uint64_t retry_ns;       /* while offline: the uv_hrtime() at which runner_retry() is due */
	uint64_t check_ns;       /* while lit: when runner_check() is due */
	bool stuck;              /* the last attempt timed out */

	const struct chip_config *config;
	struct runner_shared *shared;
	struct bus_handle *handle;
	struct shared_pin *sdb, *addr[CHIP_MAX_ADDRESS_PINS];
	struct select_pin select; /* used only if config->select is set */
	struct health_turns turns;
	struct breathing *breathing; /* or NULL */
	struct chip *chip;           /* NULL until the bus, the address and the lines are claimed */
	unsigned handle_losses;      /* handle->losses when @chip was made */
	uint64_t quiet_until_ns;     /* no reset is logged before this time */
	bool holds_sdb;
	bool addressed;    /* the chip has been addressed at least once */
	bool needs_proof;  /* the select line is still to be tested by prove_parking() */
	bool touches_up;   /* during runner_touch_up() */
	bool new_programs; /* since the last frame */
};

/* Requests the lines of config.chips[@chip] and sends nothing. @shared must outlive the runner. */
void runner_init(struct runner *runner, struct runner_shared *shared, size_t chip,
		 struct pin_pool *pins);
/* Drops SDB, parks the chip and sends nothing. */
void runner_finish(struct runner *runner);

/* Sets the programs from the next frame on. The runner takes @breathing over, and frees it. */
void runner_set_breathing(struct runner *runner, struct breathing *breathing);
/* Shows @frame, in two attempts at most. An offline chip is sent nothing. */
void runner_show(struct runner *runner, const struct chip_frame *frame);
/* Like runner_show(), by chip_touch_up(). */
void runner_touch_up(struct runner *runner, const struct chip_frame *frame);
/* One attempt to bring an offline chip back, showing @frame. */
void runner_retry(struct runner *runner, const struct chip_frame *frame);
/* A last attempt to darken the chip, unless it is known to hang the bus. Reports nothing. */
void runner_shut_down(struct runner *runner);
/*
 * If @frame is new and a write-only chip's periodic rewrite is nearly due, makes the next
 * runner_show() write everything, and returns true.
 */
bool runner_refresh_with(struct runner *runner, const struct chip_frame *frame);

/* The rest are for a lit chip. */

/* Runs the health check that is due. Returns whether the chip had to be written to. */
bool runner_check(struct runner *runner);

/* Returns 0 or a negative errno, as the driver's functions do. */
typedef int runner_action_fn(struct chip *chip, void *context);

/* Selects the chip and calls @act once. After a failure the caller must call runner_mend(). */
bool runner_act(struct runner *runner, runner_action_fn *act, void *context,
		struct problem *problem);
/* Shows the same frame again. If that fails, the chip goes offline. */
void runner_mend(struct runner *runner);
