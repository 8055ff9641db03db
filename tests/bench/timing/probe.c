#include "tests/bench/timing/probe.h"

#include <sys/mman.h>
#include <sys/param.h>
#include <uv.h>

#include "daemon/base/memory.h"
#include "tests/bench/timing/bench.h"

#define STEP_PAUSE_NS (5 * MS_NS)

struct tapped_hardware {
	struct hardware_ops ops;
	const struct hardware_ops *simulated;
	const struct config *config;
	struct probe *probe;
};

struct tapped_bus {
	struct bus_ops ops;
	const struct bus_ops *simulated;
	struct probe *probe;
	bool is_first;
	uint64_t levels_ended_ns;
	uint8_t numbers[PROBE_CHIPS_PER_BUS][PROBE_NUMBER_BYTES];
};

struct probe *probe_new(void)
{
	struct probe *probe = mmap(NULL, sizeof(*probe), PROT_READ | PROT_WRITE,
				   MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	require(probe != MAP_FAILED, "shared memory");
	return probe;
}

void probe_free(struct probe *probe)
{
	munmap(probe, sizeof(*probe));
}

static void note_number(uint8_t number[PROBE_NUMBER_BYTES], const struct bus_message *message)
{
	for (unsigned i = 0; i < PROBE_NUMBER_BYTES; i++) {
		int place = PROBE_LEVELS_REGISTER + (int)i - message->bytes[0] + 1;

		if (place >= 1 && place < message->length)
			number[i] = message->bytes[place];
	}
}

static void note_arrival(const struct tapped_bus *tap)
{
	unsigned count = tap->probe->arrival_count;
	uint32_t oldest = UINT32_MAX;

	for (size_t chip = 0; chip < PROBE_CHIPS_PER_BUS; chip++) {
		const uint8_t *bytes = tap->numbers[chip];

		oldest = MIN(oldest, bytes[0] | bytes[1] << 8 | (uint32_t)bytes[2] << 16);
	}
	if (count == PROBE_MAX_ARRIVALS ||
	    (count > 0 && tap->probe->arrivals[count - 1].number == oldest))
		return;
	tap->probe->arrivals[count] = (struct arrival){ uv_hrtime(), oldest };
	tap->probe->arrival_count = count + 1;
}

static void note_step(struct tapped_bus *tap)
{
	struct probe *probe = tap->probe;

	if (probe->levels_began_ns > tap->levels_ended_ns + STEP_PAUSE_NS &&
	    probe->step_count < PROBE_MAX_STEPS) {
		probe->steps_ns[probe->step_count] = probe->levels_began_ns;
		probe->step_count++;
	}
	tap->levels_ended_ns = uv_hrtime();
}

static int transfer(struct bus *bus, uint8_t address, const struct bus_message *messages,
		    size_t count)
{
	struct tapped_bus *tap = CONTAINER_OF(bus->ops, struct tapped_bus, ops);
	bool has_levels =
		!messages[count - 1].read && messages[count - 1].bytes[0] >= PROBE_LEVELS_REGISTER;
	size_t chip = address - PROBE_FIRST_ADDRESS;

	if (has_levels)
		tap->probe->levels_began_ns = uv_hrtime();

	int error = tap->simulated->transfer(bus, address, messages, count);

	tap->probe->clocks += bus_transfer_clocks(messages, count);
	if (has_levels && tap->is_first) {
		for (size_t i = 0; i < count; i++)
			note_number(tap->numbers[chip], &messages[i]);
		tap->probe->updates[chip]++;
		note_arrival(tap);
		note_step(tap);
	}
	return error;
}

static struct bus *open_bus(struct hardware *hardware, const struct bus_config *config,
			    struct problem *problem)
{
	const struct tapped_hardware *tapped =
		CONTAINER_OF(hardware->ops, struct tapped_hardware, ops);
	struct bus *bus = tapped->simulated->open_bus(hardware, config, problem);
	struct tapped_bus *tap = memory_new(1, sizeof(*tap));

	*tap = (struct tapped_bus){ *bus->ops, bus->ops, tapped->probe,
				    config == tapped->config->buses };
	tap->ops.transfer = transfer;
	bus->ops = &tap->ops;
	return bus;
}

void probe_attach(struct probe *probe, struct hardware *hardware, const struct config *config)
{
	struct tapped_hardware *tapped = memory_new(1, sizeof(*tapped));

	*tapped = (struct tapped_hardware){ *hardware->ops, hardware->ops, config, probe };
	tapped->ops.open_bus = open_bus;
	hardware->ops = &tapped->ops;
	allocations_count(&probe->allocations);
	turns_time(&probe->longest_turn_ns);
}
