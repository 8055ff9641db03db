/*
 * A bus's real rate and overheads, from how long its transfers take:
 *
 *	time = clocks / hz + messages * message overhead + transfer overhead
 *
 * It reads no clock and allocates nothing. A zeroed meter or reading is an empty one.
 */
#pragma once

#include <stdint.h>

enum {
	METER_SIZES = 9,  /* classes of transfer by clocks, each twice the last */
	METER_CHAINS = 6, /* classes by the number of messages, likewise */
	METER_DEPTH = 7,  /* samples kept of each class */
};

/* NAN stands for what recent traffic does not determine. */
struct meter_figures {
	double hz;
	double message_overhead_us;
	double transfer_overhead_us; /* includes the message overhead if that is NAN */
};

struct meter_reading {
	struct meter_figures figures;
	uint64_t expires_ns;
};

/* A transfer that succeeded. */
struct meter_sample {
	uint64_t start_ns, end_ns;
	unsigned clocks, messages;
};

/* The members are private. They are in the header only so that the struct can be embedded. */
struct meter {
	struct meter_class {
		struct meter_sample samples[METER_DEPTH];
		unsigned next;
	} classes[METER_SIZES][METER_CHAINS];
	uint64_t next_fit_ns;
};

/* Takes note of @sample and, at most once a second, renews @reading. */
void meter_add(struct meter *meter, struct meter_sample sample, struct meter_reading *reading);
/* The figures of @reading, or NANs once it has expired. None rests on a transfer over 10 s old. */
struct meter_figures meter_figures_at(const struct meter_reading *reading, uint64_t now_ns);
