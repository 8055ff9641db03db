/*
 * One chip's life on its bus: its pins, its driver, and whether it answers. Only the bus's thread
 * may use it. Where a function takes a frame, NULL means dark.
 */
#pragma once

#include "chips/chip.h"
#include "daemon/output/health.h"
#include "daemon/output/selector.h"

#define NODE_NO_RETRY UINT64_MAX

enum node_state {
	NODE_UNTRIED,
	NODE_ONLINE,
	NODE_OFFLINE,
};

/* What the nodes of a bus have in common. */
struct node_shared {
	const struct config *config;
	struct output_intervals intervals;
	uint64_t start_ns; /* from which the health checks are timed */
	struct link link;
	struct selector selector;
};

struct node {
	/* For the owner to read. */
	enum node_state state;
	struct chip_status status; /* but for power_ma */
	unsigned changes;          /* of status.online and status.problem */
	unsigned rewrites;         /* with no new frame, that may have changed its light */
	bool lit;
	struct chip_frame frame; /* while lit */
	uint64_t retry_ns;       /* while offline: the uv_hrtime() at which node_retry() is due */
	uint64_t check_ns;       /* while lit: likewise for node_check() */
	bool stuck;              /* the last attempt timed out */

	const struct chip_config *config;
	struct node_shared *shared;
	struct link *link;
	struct line *sdb, *addr[CHIP_MAX_ADDRESS_PINS];
	struct select_line select; /* if config.select */
	struct health_turns turns;
	struct breathing *breathing; /* or NULL */
	struct chip *chip;           /* NULL until the bus, the address and the lines are ours */
	unsigned link_losses;        /* when chip was made */
	uint64_t quiet_until_ns;     /* about resets */
	bool holds_sdb;
	bool addressed;    /* ever */
	bool needs_proof;  /* that the select line works */
	bool new_programs; /* since the last frame */
};

/* Requests the lines of config.chips[@chip] and sends nothing. @shared must outlive the node. */
void node_init(struct node *node, struct node_shared *shared, size_t chip, struct lines *lines);
/* Drops SDB, parks the chip and sends nothing. */
void node_finish(struct node *node);

/* For the next frame on. Takes over @breathing, which is from the heap. */
void node_set_breathing(struct node *node, struct breathing *breathing);
/* Shows @frame, in two attempts at most. An offline chip is sent nothing. */
void node_show(struct node *node, const struct chip_frame *frame);
/* One attempt to bring an offline chip back, showing @frame. */
void node_retry(struct node *node, const struct chip_frame *frame);
/* A last attempt to darken the chip, unless it is known to hang the bus. Reports nothing. */
void node_shut_down(struct node *node);
/* If a write-only chip's turn is near and @frame is new, has node_show() write everything. */
bool node_refresh_with(struct node *node, const struct chip_frame *frame);

/* The rest are for a lit chip. */

/* Takes the chip's turn, and says whether it had to be written to. */
bool node_check(struct node *node);

/* Returns 0 or a negative errno, as the driver's functions do. */
typedef int node_action_fn(struct chip *chip, void *context);

/* Selects the chip and calls @act once. After a failure, node_mend() is due. */
bool node_act(struct node *node, node_action_fn *act, void *context, struct problem *problem);
/* Shows the same frame again, or finds the chip offline. */
void node_mend(struct node *node);
