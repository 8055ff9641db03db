/* Wires, and the GPIO pins opened on them. */
#include <assert.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "chips/sim/world.h"

enum {
	LONG_AGO_NS = 1, /* 0 would disarm a timer */
	EXPIRY_WAIT_MS = 100,
};

struct sim_pin {
	struct pin pin;
	struct sim *sim;
	struct sim_wire *wire;

	/* The rest is for an input, whose edge_fd is a timer set to the next falling edge. */
	LIST_ENTRY(sim_pin) link;
	bool high, fell;
	uint64_t alarm_ns;
};

struct sim_wire *sim_wire_named(struct sim *sim, const char *name)
{
	size_t size = strlen(name) + 1;
	struct sim_wire *wire;

	LIST_FOREACH(wire, &sim->wires, link)
		if (strcmp(wire->name, name) == 0)
			return wire;
	wire = calloc(1, sizeof(*wire) + size);
	if (!wire)
		return NULL;
	memcpy(wire->name, name, size);
	LIST_INSERT_HEAD(&sim->wires, wire, link);
	return wire;
}

bool sim_wire_is_high(const struct sim_wire *wire)
{
	return wire->outputs > 0 ? wire->high : wire->pulled_up;
}

/* The time until the wire goes low: 0 if it is low now, or SIM_NEVER. */
static uint64_t ns_to_low(const struct sim *sim, const struct sim_wire *wire)
{
	uint64_t soonest = sim_wire_is_high(wire) ? SIM_NEVER : 0;
	const struct sim_chip *chip;

	LIST_FOREACH(chip, &sim->chips, link) {
		uint64_t ns = chip->irq == wire ? sim_chip_ns_to_irq(chip) : SIM_NEVER;

		if (ns < soonest)
			soonest = ns;
	}
	return soonest;
}

/* Setting a timer also clears its readiness. */
static void set_alarm(struct sim_pin *input, uint64_t ns)
{
	struct itimerspec timer = { .it_value = sim_timespec(ns == SIM_NEVER ? 0 : ns) };
	struct pollfd expiry = { .fd = input->pin.edge_fd, .events = POLLIN };

	if (ns == input->alarm_ns)
		return;
	input->alarm_ns = ns;
	timerfd_settime(input->pin.edge_fd, TFD_TIMER_ABSTIME, &timer, NULL);
	/* Even a timer set in the past takes some microseconds to become readable, so wait. */
	if (ns == LONG_AGO_NS)
		poll(&expiry, 1, EXPIRY_WAIT_MS);
}

static void update_input(struct sim_pin *input)
{
	const struct sim *sim = input->sim;
	uint64_t ns = ns_to_low(sim, input->wire);

	input->fell |= input->high && ns == 0;
	input->high = ns > 0;
	if (input->fell)
		set_alarm(input, LONG_AGO_NS);
	else if (input->high && ns != SIM_NEVER && sim->time == SIM_TIME_REAL)
		set_alarm(input, sim->now_ns + ns);
	else
		set_alarm(input, SIM_NEVER);
}

void sim_inputs_update(struct sim *sim)
{
	struct sim_pin *input;

	LIST_FOREACH(input, &sim->inputs, link)
		update_input(input);
}

static bool is_input(const struct pin *pin)
{
	return pin->edge_fd >= 0;
}

static void update_power(struct sim *sim, const struct sim_wire *wire)
{
	struct sim_chip *chip;

	LIST_FOREACH(chip, &sim->chips, link)
		if (chip->sdb == wire)
			sim_chip_update_power(chip);
}

static int set_level(struct pin *pin, bool high)
{
	struct sim_pin *output = (struct sim_pin *)pin;

	assert(!is_input(pin));
	sim_lock(output->sim);
	output->wire->high = high;
	update_power(output->sim, output->wire);
	sim_unlock(output->sim);
	return 0;
}

static int get_level(struct pin *pin)
{
	struct sim_pin *input = (struct sim_pin *)pin;

	assert(is_input(pin));
	sim_lock(input->sim);
	bool high = input->high;

	input->fell = false;
	sim_unlock(input->sim);
	return high;
}

static void close_pin(struct pin *pin)
{
	struct sim_pin *self = (struct sim_pin *)pin;

	sim_lock(self->sim);
	if (is_input(pin)) {
		LIST_REMOVE(self, link);
		close(pin->edge_fd);
	} else {
		self->wire->outputs--;
		update_power(self->sim, self->wire);
	}
	sim_unlock(self->sim);
	free(self);
}

static const struct pin_ops ops = { .set = set_level, .get = get_level, .close = close_pin };

static struct sim_pin *new_pin(struct sim *sim, const char *name, int edge_fd)
{
	struct sim_wire *wire = sim_wire_named(sim, name);
	struct sim_pin *self = wire ? malloc(sizeof(*self)) : NULL;

	if (self)
		*self = (struct sim_pin){
			.pin = { .ops = &ops, .edge_fd = edge_fd },
			.sim = sim,
			.wire = wire,
			.alarm_ns = SIM_NEVER,
		};
	return self;
}

struct pin *sim_open_output(struct sim *sim, const char *wire, bool high)
{
	sim_lock(sim);
	struct sim_pin *output = new_pin(sim, wire, -1);

	if (output) {
		output->wire->outputs++;
		output->wire->high = high;
		update_power(sim, output->wire);
	}
	sim_unlock(sim);
	return output ? &output->pin : NULL;
}

struct pin *sim_open_input(struct sim *sim, const char *wire)
{
	int timer = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);

	if (timer < 0)
		return NULL;
	sim_lock(sim);
	struct sim_pin *input = new_pin(sim, wire, timer);

	if (input)
		LIST_INSERT_HEAD(&sim->inputs, input, link);
	else
		close(timer);
	sim_unlock(sim);
	return input ? &input->pin : NULL;
}
