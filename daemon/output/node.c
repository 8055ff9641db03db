#include "daemon/output/node.h"

#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"
#include "daemon/output/explain.h"

#define RESET_LOG_INTERVAL_NS 60000000000ULL

enum {
	SDB_SETTLE_US = 2000,
};

void node_init(struct node *node, struct node_shared *shared, size_t chip, struct lines *lines)
{
	const struct chip_config *config = &shared->config->chips[chip];
	const struct chip_address *address =
		chip_model_address(config->wiring.model, config->wiring.address);

	*node = (struct node){ .config = config, .shared = shared, .link = &shared->link };
	node->turns = health_turns_for(shared->config, chip, &shared->intervals, shared->start_ns);
	node->sdb = lines_get(lines, config->sdb, false);
	for (size_t i = 0; i < CHIP_MAX_ADDRESS_PINS; i++)
		node->addr[i] = lines_get(lines, config->addr[i], address->levels[i]);
	if (config->select)
		selector_add(&shared->selector, &node->select, config, lines);
	problem_describe(&node->status.problem, PROBLEM_UNAVAILABLE, "it has not been tried yet");
}

static bool is_readable(const struct node *node)
{
	return node->config->wiring.model->features & CHIP_READABLE;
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
	struct problem ignored;

	if (node->select.selected)
		select_line_park_all(&node->select, &ignored);
	drop_sdb(node);
	detach(node);
	free(node->breathing);
}

static bool is_attached(const struct node *node)
{
	return node->chip && node->link_losses == node->link->losses;
}

/* Gets all that talking to the chip takes: the bus, the address, the lines and a driver. */
static bool attach(struct node *node, struct problem *problem)
{
	struct link *link = node->link;

	if (is_attached(node))
		return true;
	detach(node);
	if (!link_open(link)) {
		*problem = link->status.problem;
		return false;
	}
	if (!link_claim(link, node->config->wiring.address, problem))
		return false;
	if (node->config->select && !select_line_claim_parking(&node->select, link, problem))
		return false;
	for (size_t i = 0; i < CHIP_MAX_ADDRESS_PINS; i++) {
		if (node->addr[i] && !line_request(node->addr[i], problem))
			return false;
	}
	node->chip = memory_require(chip_new(&node->config->wiring, &link->bus));
	node->link_losses = link->losses;
	node->needs_proof = node->config->select && is_readable(node);
	if (node->breathing)
		chip_set_breathing(node->chip, node->breathing);
	return true;
}

/* Counts and explains what came of talking to the chip. */
static bool conclude(struct node *node, int error, struct problem *problem)
{
	node->addressed = true;
	node->stuck = error == -ETIMEDOUT;
	if (error) {
		node->status.errors++;
		explain_error(node->config, node->link, error, problem);
	}
	return error == 0;
}

/*
 * Half of the proof that ADDR is sampled live. The other half is the driver's: once the chip is
 * selected, it reads the ID before it writes.
 */
static bool prove_parking(struct node *node, struct problem *problem)
{
	const struct chip_wiring *wiring = &node->config->wiring;

	if (!select_line_park_all(&node->select, problem))
		return false;

	int answer = link_find_device(node->link, wiring->model, wiring->address);

	if (!conclude(node, answer < 0 ? answer : 0, problem))
		return false;
	if (answer > 0)
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "0x%02X on %s answers while all its chips are parked, so "
				   "nothing is written there; "
				   "look for another device at that address, or a select line that "
				   "does not reach ADDR. "
				   "A chip that reads ADDR only at power-up cannot use \"select\"",
				   wiring->address, node->link->config->device);
	node->needs_proof = false;
	return true;
}

bool node_act(struct node *node, node_action_fn *act, void *context, struct problem *problem)
{
	if (node->needs_proof && !prove_parking(node, problem))
		return false;
	if (node->config->select && !select_line_take(&node->select, problem))
		return false;

	uint64_t clocks_before = node->link->status.clocks;
	int error = act(node->chip, context);

	node->status.clocks += node->link->status.clocks - clocks_before;
	return conclude(node, error, problem);
}

static int show(struct chip *chip, void *frame)
{
	return chip_show(chip, frame);
}

static int darken(struct chip *chip, void *context)
{
	return chip_darken(chip);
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
	if (!frame)
		return node_act(node, darken, NULL, problem);
	node->frame = *frame;
	return node_act(node, show, &node->frame, problem);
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
	node->retry_ns = uv_hrtime() + node->shared->intervals.retry_ns;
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
	if (!node->lit)
		node->check_ns = health_turn_after(&node->turns, uv_hrtime());
	node->lit = done && frame;
	node->new_programs = false;
	if (done)
		go_online(node);
	else
		go_offline(node, &problem);
}

/* A chip with nothing to hear is not even selected. */
static bool has_work(const struct node *node, const struct chip_frame *frame)
{
	if (node->state != NODE_ONLINE)
		return node->state == NODE_UNTRIED;
	if (!frame || !node->lit)
		return frame || node->lit;
	return node->new_programs || !is_attached(node) ||
	       memcmp(frame, &node->frame, sizeof(*frame)) != 0;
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

void node_set_breathing(struct node *node, struct breathing *breathing)
{
	bool any = false;

	for (unsigned led = 0; led < BREATHING_MAX_LEDS; led++)
		any |= breathing->leds[led].segment_count > 0;
	free(node->breathing);
	node->breathing = any ? breathing : NULL;
	node->new_programs = true;
	if (!any)
		free(breathing);
	if (node->chip)
		chip_set_breathing(node->chip, node->breathing);
}

static void show_frame(struct node *node, const struct chip_frame *frame, unsigned attempts)
{
	uint64_t clocks_before = node->status.clocks;

	update(node, frame, attempts);
	if (node->lit && node->status.clocks > clocks_before)
		node->status.frames++;
}

void node_show(struct node *node, const struct chip_frame *frame)
{
	if (has_work(node, frame))
		show_frame(node, frame, 2);
	settle(node, frame);
}

void node_retry(struct node *node, const struct chip_frame *frame)
{
	show_frame(node, frame, 1);
	node->rewrites += node->lit;
	settle(node, frame);
}

static void show_again(struct node *node)
{
	struct chip_frame frame = node->frame;

	update(node, &frame, node->stuck ? 1 : 2);
}

void node_mend(struct node *node)
{
	show_again(node);
	node->rewrites += node->lit;
}

static void take_turn(struct node *node)
{
	uint64_t now_ns = uv_hrtime();

	node->check_ns =
		health_turn_after(&node->turns, now_ns > node->check_ns ? now_ns : node->check_ns);
}

static int check(struct chip *chip, void *was_reset)
{
	return chip_check(chip, was_reset);
}

bool node_refresh_with(struct node *node, const struct chip_frame *frame)
{
	struct problem ignored;
	bool was_reset;

	if (!frame || !node->lit || is_readable(node) || !has_work(node, frame) ||
	    uv_hrtime() + health_lead_ns(&node->turns) < node->check_ns)
		return false;
	take_turn(node);
	/* Whatever fails here fails again for the frame, and is reported then. */
	node_act(node, check, &was_reset, &ignored);
	return true;
}

static void note_reset(struct node *node)
{
	uint64_t now_ns = uv_hrtime();

	node->status.resets++;
	if (now_ns < node->quiet_until_ns)
		return;
	node->quiet_until_ns = now_ns + RESET_LOG_INTERVAL_NS;
	log_warning("chip %s was reset and is set up again (%" PRIu64
		    " so far); if this recurs, check its supply",
		    node->config->name, node->status.resets);
}

bool node_check(struct node *node)
{
	struct problem ignored;
	bool was_reset = false;

	take_turn(node);

	bool answered = node_act(node, check, &was_reset, &ignored);

	if (answered && !was_reset && is_readable(node))
		return false;
	if (was_reset)
		note_reset(node);
	/* Whether a blind rewrite mended anything is news only where light can be measured. */
	if (is_readable(node) || node->link->hardware->ops->measure)
		node_mend(node);
	else
		show_again(node);
	return true;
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
