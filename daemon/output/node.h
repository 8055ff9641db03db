/*
 * One chip's life on its bus: its pins, its driver, and whether it answers. Only the bus's thread
 * may use it. Where a function takes a frame, NULL means dark.
 */
#pragma once

#include "chips/chip.h"
#include "daemon/output/lines.h"
#include "daemon/output/link.h"

#define NODE_NO_RETRY UINT64_MAX

enum node_state {
	NODE_UNTRIED,
	NODE_ONLINE,
	NODE_OFFLINE,
};

struct node {
	/* For the owner to read. */
	enum node_state state;
	struct chip_status status; /* but for power_ma */
	unsigned changes;          /* of status.online and status.problem */
	bool lit;
	uint64_t retry_ns; /* while offline: the uv_hrtime() at which node_retry() is due */

	const struct chip_config *config;
	struct link *link;
	struct line *sdb, *addr[CHIP_MAX_ADDRESS_PINS];
	struct chip *chip;    /* NULL until the bus, the address and the lines are ours */
	unsigned link_losses; /* when chip was made */
	bool holds_sdb;
	bool addressed; /* ever */
	bool stuck;     /* the last attempt timed out */
};

/* Requests the chip's lines and sends nothing. The arguments must outlive the node. */
void node_init(struct node *node, const struct chip_config *config, struct link *link,
	       struct lines *lines);
/* Drops SDB and sends nothing. */
void node_finish(struct node *node);

/* Shows @frame, in two attempts at most. An offline chip is sent nothing. */
void node_show(struct node *node, const struct chip_frame *frame);
/* One attempt to bring an offline chip back, showing @frame. */
void node_retry(struct node *node, const struct chip_frame *frame);
/* A last attempt to darken the chip, unless it is known to hang the bus. Reports nothing. */
void node_shut_down(struct node *node);
