#include "daemon/output/node.h"

#include <errno.h>
#include <string.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"

enum {
	SDB_SETTLE_US = 2000,
	RETRY_INTERVAL_NS = 1000000000,
};

void node_init(struct node *node, const struct chip_config *config, struct link *link,
	       struct lines *lines)
{
	const struct chip_address *address =
		chip_model_address(config->wiring.model, config->wiring.address);

	*node = (struct node){ .config = config, .link = link };
	node->sdb = lines_get(lines, config->sdb, false);
	for (size_t i = 0; i < CHIP_MAX_ADDRESS_PINS; i++)
		node->addr[i] = lines_get(lines, config->addr[i], address->levels[i]);
	problem_describe(&node->status.problem, PROBLEM_UNAVAILABLE, "it has not been tried yet");
}

static bool raise_sdb(struct node *node, struct problem *problem)
{
	struct bus *bus = &node->link->bus;
	uint64_t rose_ns;

	if (!node->sdb || node->holds_sdb)
		return true;
	if (!line_hold(node->sdb, &rose_ns, problem))
		return false;
	node->holds_sdb = true;

	/* Another chip may have raised the line, a moment ago or long ago. */
	uint64_t high_us = (uv_hrtime() - rose_ns) / 1000;

	if (high_us < SDB_SETTLE_US)
		bus->ops->wait_us(bus, SDB_SETTLE_US - (unsigned)high_us);
	return true;
}

static void drop_sdb(struct node *node)
{
	if (node->holds_sdb)
		line_release(node->sdb);
	node->holds_sdb = false;
}

static void detach(struct node *node)
{
	chip_free(node->chip);
	node->chip = NULL;
}

void node_finish(struct node *node)
{
	drop_sdb(node);
	detach(node);
}

/* Gets all that talking to the chip takes: the bus, the address, the lines and a driver. */
static bool attach(struct node *node, struct problem *problem)
{
	struct link *link = node->link;

	if (node->chip && node->link_losses == link->losses)
		return true;
	detach(node);
	if (!link_open(link)) {
		*problem = link->status.problem;
		return false;
	}
	if (!link_claim(link, node->config->wiring.address, problem))
		return false;
	for (size_t i = 0; i < CHIP_MAX_ADDRESS_PINS; i++) {
		if (node->addr[i] && !line_request(node->addr[i], problem))
			return false;
	}
	node->chip = memory_require(chip_new(&node->config->wiring, &link->bus));
	node->link_losses = link->losses;
	return true;
}

static void explain(struct node *node, int error, struct problem *problem)
{
	const struct chip_wiring *wiring = &node->config->wiring;
	const char *device = node->link->config->device;
	uint8_t id = 0;

	/* The driver does not tell which ID it met, so read it again. */
	if (error == -ENODEV) {
		int probed = chip_probe(wiring->model, &node->link->bus, wiring->address, &id);

		error = probed ? probed : -EIO;
	}

	if (error == -ENXIO)
		problem_describe(
			problem, PROBLEM_UNAVAILABLE,
			"no answer from 0x%02X on %s; check the chip's power, SDA and SCL, "
			"and that it is wired for this address (%s)",
			wiring->address, device,
			chip_model_address(wiring->model, wiring->address)->strap);
	else if (error == -ETIMEDOUT)
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "%s is stuck when 0x%02X is addressed; look for a short or an "
				 "unpowered chip that holds SDA or SCL low, and check the pull-ups",
				 device, wiring->address);
	else if (error == -ENODEV)
		problem_describe(
			problem, PROBLEM_UNAVAILABLE,
			"the device at 0x%02X on %s is no %s: its ID reads 0x%02X, so it is "
			"left alone; check \"model\" and \"address\"",
			wiring->address, device, wiring->model->name, id);
	else if (error == -ESHUTDOWN)
		*problem = node->link->status.problem;
	else
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "cannot talk to 0x%02X on %s: %s; check the wiring, or try a "
				 "slower clock",
				 wiring->address, device, strerror(-error));
}

static bool talk(struct node *node, const struct chip_frame *frame, struct problem *problem)
{
	uint64_t clocks_before = node->link->status.clocks;
	int error = frame ? chip_show(node->chip, frame) : chip_darken(node->chip);
	uint64_t clocks = node->link->status.clocks - clocks_before;

	node->addressed = true;
	node->stuck = error == -ETIMEDOUT;
	node->status.clocks += clocks;
	if (error) {
		node->status.errors++;
		explain(node, error, problem);
		return false;
	}
	if (frame && clocks > 0)
		node->status.frames++;
	return true;
}

/*
 * A chip that starts dark is woken once, since it may hear nothing while SDB is low. After that,
 * only light raises the line: a chip that failed while lit would flash at every retry.
 */
static bool may_wake(const struct node *node, const struct chip_frame *frame)
{
	return frame || !node->addressed;
}

static bool attempt(struct node *node, const struct chip_frame *frame, struct problem *problem)
{
	if (!attach(node, problem))
		return false;
	if (may_wake(node, frame) && !raise_sdb(node, problem))
		return false;
	return talk(node, frame, problem);
}

static void go_online(struct node *node)
{
	if (node->state == NODE_ONLINE)
		return;
	if (node->state == NODE_OFFLINE)
		log_info("chip %s is online", node->config->name);
	node->state = NODE_ONLINE;
	node->status.online = true;
	node->status.problem = (struct problem){ 0 };
	node->changes++;
}

static void go_offline(struct node *node, const struct problem *problem)
{
	node->retry_ns = uv_hrtime() + RETRY_INTERVAL_NS;
	/* A kernel driver may take the address meanwhile, so the retry claims it anew. */
	detach(node);
	if (node->state == NODE_OFFLINE &&
	    strcmp(node->status.problem.detail, problem->detail) == 0)
		return;
	log_warning("chip %s is offline: %s", node->config->name, problem->detail);
	node->state = NODE_OFFLINE;
	node->status.online = false;
	node->status.problem = *problem;
	node->changes++;
}

static void update(struct node *node, const struct chip_frame *frame, unsigned attempts)
{
	struct problem problem;
	bool done = attempt(node, frame, &problem);

	while (!done && --attempts > 0)
		done = attempt(node, frame, &problem);
	node->lit = done && frame;
	if (done)
		go_online(node);
	else
		go_offline(node, &problem);
}

static bool has_work(const struct node *node, const struct chip_frame *frame)
{
	return node->state == NODE_UNTRIED || (node->state == NODE_ONLINE && (frame || node->lit));
}

/* Retries pause while SDB must stay low, where silence would say nothing about the chip. */
static void settle(struct node *node, const struct chip_frame *frame)
{
	if (!frame)
		drop_sdb(node);
	if (node->sdb && !may_wake(node, frame))
		node->retry_ns = NODE_NO_RETRY;
	else if (node->retry_ns == NODE_NO_RETRY)
		node->retry_ns = 0;
}

void node_show(struct node *node, const struct chip_frame *frame)
{
	if (has_work(node, frame))
		update(node, frame, 2);
	settle(node, frame);
}

void node_retry(struct node *node, const struct chip_frame *frame)
{
	update(node, frame, 1);
	settle(node, frame);
}

void node_shut_down(struct node *node)
{
	struct problem ignored;

	if (node->state == NODE_ONLINE && !node->lit)
		return;
	for (unsigned attempts = 2; attempts > 0 && !node->stuck; attempts--) {
		if (attempt(node, NULL, &ignored))
			break;
	}
	node->lit = false;
}
