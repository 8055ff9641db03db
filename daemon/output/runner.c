#include "daemon/output/runner.h"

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

void runner_init(struct runner *runner, struct runner_shared *shared, size_t chip,
		 struct pin_pool *pins)
{
	const struct chip_config *config = &shared->config->chips[chip];
	const struct chip_address *address =
		chip_model_address(config->wiring.model, config->wiring.address);

	*runner = (struct runner){ .config = config, .shared = shared, .handle = &shared->handle };
	runner->turns =
		health_turns_for(shared->config, chip, &shared->intervals, shared->start_ns);
	runner->sdb = pin_pool_get(pins, config->sdb, false);
	for (size_t i = 0; i < CHIP_MAX_ADDRESS_PINS; i++)
		runner->addr[i] = pin_pool_get(pins, config->addr[i], address->levels[i]);
	if (config->select)
		selector_add(&shared->selector, &runner->select, config, pins);
	problem_describe(&runner->status.problem, PROBLEM_UNAVAILABLE, "it has not been tried yet");
}

static bool is_readable(const struct runner *runner)
{
	return runner->config->wiring.model->features & CHIP_READABLE;
}

static bool raise_sdb(struct runner *runner, struct problem *problem)
{
	struct bus *bus = &runner->handle->bus;
	uint64_t rose_ns;

	if (!runner->sdb || runner->holds_sdb)
		return true;
	if (!shared_pin_hold(runner->sdb, &rose_ns, problem))
		return false;
	runner->holds_sdb = true;

	/* Another chip may have raised the line, a moment ago or long ago. */
	uint64_t high_us = (uv_hrtime() - rose_ns) / 1000;

	if (high_us < SDB_SETTLE_US)
		bus->ops->wait_us(bus, SDB_SETTLE_US - (unsigned)high_us);
	return true;
}

static void drop_sdb(struct runner *runner)
{
	if (runner->holds_sdb)
		shared_pin_release(runner->sdb);
	runner->holds_sdb = false;
}

static void detach(struct runner *runner)
{
	chip_free(runner->chip);
	runner->chip = NULL;
}

void runner_finish(struct runner *runner)
{
	struct problem ignored;

	if (runner->select.selected)
		select_pin_park_all(&runner->select, &ignored);
	drop_sdb(runner);
	detach(runner);
	free(runner->breathing);
}

static bool is_attached(const struct runner *runner)
{
	return runner->chip && runner->handle_losses == runner->handle->losses;
}

/* Acquires what talking to the chip needs: the bus, the address, the lines and a driver. */
static bool attach(struct runner *runner, struct problem *problem)
{
	struct bus_handle *handle = runner->handle;

	if (is_attached(runner))
		return true;
	detach(runner);
	if (!bus_handle_open(handle)) {
		*problem = handle->status.problem;
		return false;
	}
	if (!bus_handle_claim(handle, runner->config->wiring.address, problem)) {
		explain_owner(runner->config, handle, problem);
		return false;
	}
	if (runner->config->select && !select_pin_claim_parking(&runner->select, handle, problem))
		return false;
	for (size_t i = 0; i < CHIP_MAX_ADDRESS_PINS; i++) {
		if (runner->addr[i] && !shared_pin_request(runner->addr[i], problem))
			return false;
	}
	runner->chip = memory_require(chip_new(&runner->config->wiring, &handle->bus));
	runner->handle_losses = handle->losses;
	runner->needs_proof = runner->config->select && is_readable(runner);
	if (runner->breathing)
		chip_set_breathing(runner->chip, runner->breathing);
	return true;
}

/* Records the outcome of talking to the chip, and explains an error. Returns true on success. */
static bool conclude(struct runner *runner, int error, struct problem *problem)
{
	runner->addressed = true;
	runner->stuck = error == -ETIMEDOUT;
	if (error) {
		runner->status.errors++;
		explain_error(runner->config, runner->handle, error, problem);
	}
	return error == 0;
}

/*
 * Checks that nothing answers at the address while all its chips are parked. The driver then reads
 * the ID once the chip is selected, before it writes. Together these prove that the chip follows
 * its ADDR pin while running.
 */
static bool prove_parking(struct runner *runner, struct problem *problem)
{
	const struct chip_wiring *wiring = &runner->config->wiring;

	if (!select_pin_park_all(&runner->select, problem))
		return false;

	int answer = bus_handle_find_device(runner->handle, wiring->model, wiring->address);

	if (!conclude(runner, answer < 0 ? answer : 0, problem))
		return false;
	if (answer > 0)
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "0x%02X on %s answers while all its chips are parked, so "
				   "nothing is written there; "
				   "look for another device at that address, or a select line that "
				   "does not reach ADDR. "
				   "A chip that reads ADDR only at power-up cannot use \"select\"",
				   wiring->address, runner->handle->config->device);
	runner->needs_proof = false;
	return true;
}

bool runner_act(struct runner *runner, runner_action_fn *act, void *context,
		struct problem *problem)
{
	if (runner->needs_proof && !prove_parking(runner, problem))
		return false;
	if (runner->config->select && !select_pin_take(&runner->select, problem))
		return false;

	uint64_t clocks_before = runner->handle->status.clocks;
	int error;

	/* An adapter that refuses a transfer has narrowed the bus's traits, which can happen only a
	 * few times. */
	while ((error = act(runner->chip, context)) == -EMSGSIZE)
		continue;

	runner->status.clocks += runner->handle->status.clocks - clocks_before;
	return conclude(runner, error, problem);
}

static int show(struct chip *chip, void *frame)
{
	return chip_show(chip, frame);
}

static int touch_up(struct chip *chip, void *frame)
{
	return chip_touch_up(chip, frame);
}

static int darken(struct chip *chip, void *context)
{
	return chip_darken(chip);
}

/*
 * Whether SDB may be raised. For a dark frame it is raised only before the first contact, since a
 * chip may not respond while SDB is low. Later only a lit frame raises it, because a chip that
 * failed while lit would otherwise flash at every retry.
 */
static bool may_wake(const struct runner *runner, const struct chip_frame *frame)
{
	return frame || !runner->addressed;
}

static bool attempt(struct runner *runner, const struct chip_frame *frame, struct problem *problem)
{
	if (!attach(runner, problem))
		return false;
	if (may_wake(runner, frame) && !raise_sdb(runner, problem))
		return false;
	if (!frame)
		return runner_act(runner, darken, NULL, problem);
	runner->frame = *frame;
	return runner_act(runner, runner->touches_up ? touch_up : show, &runner->frame, problem);
}

static void go_online(struct runner *runner)
{
	if (runner->state == RUNNER_ONLINE)
		return;
	if (runner->state == RUNNER_OFFLINE)
		log_info("chip %s is online", runner->config->name);
	runner->state = RUNNER_ONLINE;
	runner->status.online = true;
	runner->status.problem = (struct problem){ 0 };
	runner->changes++;
}

static void go_offline(struct runner *runner, const struct problem *problem)
{
	runner->retry_ns = uv_hrtime() + runner->shared->intervals.retry_ns;
	/* A kernel driver may take the address meanwhile, so the retry claims it anew. */
	detach(runner);
	if (runner->state == RUNNER_OFFLINE &&
	    strcmp(runner->status.problem.detail, problem->detail) == 0)
		return;
	log_warning("chip %s is offline: %s", runner->config->name, problem->detail);
	runner->state = RUNNER_OFFLINE;
	runner->status.online = false;
	runner->status.problem = *problem;
	runner->changes++;
}

static void update(struct runner *runner, const struct chip_frame *frame, unsigned attempts)
{
	struct problem problem;
	bool done = attempt(runner, frame, &problem);

	/* A second time-out would only keep the bus from the others for as long again. */
	while (!done && --attempts > 0 && !runner->stuck)
		done = attempt(runner, frame, &problem);
	if (!runner->lit)
		runner->check_ns = health_turn_after(&runner->turns, uv_hrtime());
	runner->lit = done && frame;
	runner->new_programs = false;
	if (done)
		go_online(runner);
	else
		go_offline(runner, &problem);
}

/* Whether anything must be sent for @frame. If not, the chip is not even selected. */
static bool has_work(const struct runner *runner, const struct chip_frame *frame)
{
	if (runner->state != RUNNER_ONLINE)
		return runner->state == RUNNER_UNTRIED;
	if (!frame || !runner->lit)
		return frame || runner->lit;
	return runner->new_programs || !is_attached(runner) ||
	       memcmp(frame, &runner->frame, sizeof(*frame)) != 0;
}

/* Drops SDB for a dark frame. Retries pause while SDB stays low, as the chip might not answer. */
static void settle(struct runner *runner, const struct chip_frame *frame)
{
	if (!frame)
		drop_sdb(runner);
	if (runner->sdb && !may_wake(runner, frame))
		runner->retry_ns = RUNNER_NO_RETRY;
	else if (runner->retry_ns == RUNNER_NO_RETRY)
		runner->retry_ns = 0;
}

void runner_set_breathing(struct runner *runner, struct breathing *breathing)
{
	bool any = false;

	for (unsigned led = 0; led < BREATHING_MAX_LEDS; led++)
		any |= breathing->leds[led].segment_count > 0;
	free(runner->breathing);
	runner->breathing = any ? breathing : NULL;
	runner->new_programs = true;
	if (!any)
		free(breathing);
	if (runner->chip)
		chip_set_breathing(runner->chip, runner->breathing);
}

static void show_frame(struct runner *runner, const struct chip_frame *frame, unsigned attempts)
{
	uint64_t clocks_before = runner->status.clocks;

	update(runner, frame, attempts);
	if (runner->lit && runner->status.clocks > clocks_before)
		runner->status.frames++;
}

void runner_show(struct runner *runner, const struct chip_frame *frame)
{
	if (has_work(runner, frame))
		show_frame(runner, frame, 2);
	settle(runner, frame);
}

void runner_touch_up(struct runner *runner, const struct chip_frame *frame)
{
	runner->touches_up = true;
	runner_show(runner, frame);
	runner->touches_up = false;
}

void runner_retry(struct runner *runner, const struct chip_frame *frame)
{
	show_frame(runner, frame, 1);
	runner->rewrites += runner->lit;
	settle(runner, frame);
}

static void show_again(struct runner *runner)
{
	struct chip_frame frame = runner->frame;

	update(runner, &frame, runner->stuck ? 1 : 2);
}

void runner_mend(struct runner *runner)
{
	show_again(runner);
	runner->rewrites += runner->lit;
}

static void take_turn(struct runner *runner)
{
	uint64_t now_ns = uv_hrtime();

	runner->check_ns = health_turn_after(&runner->turns,
					     now_ns > runner->check_ns ? now_ns : runner->check_ns);
}

static int check(struct chip *chip, void *was_reset)
{
	return chip_check(chip, was_reset);
}

bool runner_refresh_with(struct runner *runner, const struct chip_frame *frame)
{
	struct problem ignored;
	bool was_reset;

	if (!frame || !runner->lit || is_readable(runner) || !has_work(runner, frame) ||
	    uv_hrtime() + health_lead_ns(&runner->turns) < runner->check_ns)
		return false;
	take_turn(runner);
	/* Whatever fails here fails again for the frame, and is reported then. */
	runner_act(runner, check, &was_reset, &ignored);
	return true;
}

static void note_reset(struct runner *runner)
{
	uint64_t now_ns = uv_hrtime();

	runner->status.resets++;
	if (now_ns < runner->quiet_until_ns)
		return;
	runner->quiet_until_ns = now_ns + RESET_LOG_INTERVAL_NS;
	log_warning("chip %s was reset and is set up again (%" PRIu64
		    " so far); if this recurs, check its supply",
		    runner->config->name, runner->status.resets);
}

bool runner_check(struct runner *runner)
{
	struct problem ignored;
	bool was_reset = false;

	take_turn(runner);

	bool answered = runner_act(runner, check, &was_reset, &ignored);

	if (answered && !was_reset && is_readable(runner))
		return false;
	if (was_reset)
		note_reset(runner);
	/*
	 * Rewriting a write-only chip is reported only in the simulator, where the light is
	 * measured and so may have changed.
	 */
	if (is_readable(runner) || runner->handle->hardware->ops->measure)
		runner_mend(runner);
	else
		show_again(runner);
	return true;
}

void runner_shut_down(struct runner *runner)
{
	struct problem ignored;

	if (runner->state == RUNNER_ONLINE && !runner->lit)
		return;
	for (unsigned attempts = 2; attempts > 0 && !runner->stuck; attempts--) {
		if (attempt(runner, NULL, &ignored))
			break;
	}
	runner->lit = false;
}
