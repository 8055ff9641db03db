/* The meter, on made-up traffic with jitter and a thread that is now and then descheduled. */
#include <math.h>
#include <stdbool.h>

#include "daemon/base/memory.h"
#include "daemon/output/meter.h"
#include "tests/unit/unit.h"

#define SECOND_NS UINT64_C(1000000000)

enum {
	SEEDS = 10,
	FRAME_CLOCKS = 1172, /* 128 levels in one message */
};

struct wire {
	double hz, message_us, transfer_us;
	uint64_t seed, now_ns;
	struct meter meter;
	struct meter_reading reading;
};

static void transfer(struct wire *wire, unsigned clocks, unsigned messages)
{
	double us = clocks * 1e6 / wire->hz + messages * wire->message_us + wire->transfer_us;
	uint64_t ns = (uint64_t)(us * 1000) + random_below(&wire->seed, 8000);

	if (random_below(&wire->seed, 25) == 0)
		ns += random_below(&wire->seed, 20000000);
	meter_add(&wire->meter,
		  (struct meter_sample){ wire->now_ns, wire->now_ns + ns, clocks, messages },
		  &wire->reading);
	wire->now_ns += ns;
}

static void send_changes(struct wire *wire, unsigned messages)
{
	unsigned bytes = 1 + random_below(&wire->seed, 2U << random_below(&wire->seed, 8));

	transfer(wire, 1 + 19 * messages + 9 * bytes, messages);
}

static void chains(struct wire *wire)
{
	send_changes(wire, 1 + random_below(&wire->seed, 12));
}

static void single_messages(struct wire *wire)
{
	send_changes(wire, 1);
}

static void equal_frames(struct wire *wire)
{
	transfer(wire, FRAME_CLOCKS, 1);
}

static void health_reads(struct wire *wire)
{
	transfer(wire, 39, 2);
	wire->now_ns += SECOND_NS / 4;
}

static void frames_and_reads(struct wire *wire)
{
	for (unsigned i = 0; i < 100; i++)
		equal_frames(wire);
	transfer(wire, 39, 2);
}

static void equal_chains_and_reads(struct wire *wire)
{
	transfer(wire, 800, 20);
	health_reads(wire);
}

static struct meter_figures run(struct wire *wire, void (*traffic)(struct wire *), unsigned seconds)
{
	for (uint64_t end_ns = wire->now_ns + seconds * SECOND_NS; wire->now_ns < end_ns;)
		traffic(wire);
	return meter_figures_at(&wire->reading, wire->now_ns);
}

static bool is_near(double value, double expected, double tolerance)
{
	return isnan(expected) ? isnan(value) : fabs(value - expected) <= tolerance;
}

static void assert_figures(struct meter_figures got, double hz, double message, double transfer)
{
	if (!is_near(got.hz, hz, 0.04 * hz) || !is_near(got.message_overhead_us, message, 5) ||
	    !is_near(got.transfer_overhead_us, transfer, 15))
		fail_msg("%g Hz, %g us and %g us, not %g, %g and %g", got.hz,
			 got.message_overhead_us, got.transfer_overhead_us, hz, message, transfer);
}

static void varied_traffic_gives_every_figure(void **state)
{
	static const double buses[][3] = {
		{ 400000, 0, 0 },   { 400000, 50, 0 },    { 400000, 0, 50 },
		{ 100000, 50, 50 }, { 1000000, 20, 300 },
	};

	for (unsigned seed = 0; seed < SEEDS * ARRAY_LENGTH(buses); seed++) {
		const double *bus = buses[seed / SEEDS];
		struct wire wire = { bus[0], bus[1], bus[2], seed };

		assert_figures(run(&wire, chains, 3), bus[0], bus[1], bus[2]);
	}
}

static void a_slowed_clock_shows_within_ten_seconds(void **state)
{
	for (unsigned seed = 0; seed < SEEDS; seed++) {
		struct wire wire = { 400000, 50, 50, seed };

		run(&wire, chains, 3);
		wire.hz = 248000;
		assert_figures(run(&wire, chains, 3), 248000, 50, 50);

		/* The classes that this traffic lacks keep the slow clock until they go stale. */
		wire.hz = 400000;
		assert_figures(run(&wire, single_messages, 9), 400000, NAN, 100);
	}
}

static void plainer_traffic_gives_fewer_figures(void **state)
{
	static const struct {
		void (*traffic)(struct wire *wire);
		double hz, combined_us;
	} cases[] = {
		{ single_messages, 400000, 80 }, { frames_and_reads, 400000, 110 },
		{ equal_frames, 400000, NAN },   { equal_chains_and_reads, NAN, NAN },
		{ health_reads, NAN, NAN },
	};

	for (unsigned seed = 0; seed < SEEDS * ARRAY_LENGTH(cases); seed++) {
		struct wire wire = { 400000, 30, 50, seed };
		size_t i = seed / SEEDS;

		assert_figures(run(&wire, cases[i].traffic, 5), cases[i].hz, NAN,
			       cases[i].combined_us);
	}
}

static void a_class_that_is_always_late_is_left_out(void **state)
{
	struct wire wire = { 400000, 50, 50 };

	wire.transfer_us = 5000;
	for (unsigned i = 0; i < METER_DEPTH; i++)
		transfer(&wire, 1500, 40);
	wire.transfer_us = 50;
	assert_figures(run(&wire, chains, 3), 400000, 50, 50);
}

static void figures_do_not_outlast_their_traffic(void **state)
{
	struct wire wire = { 400000, 0, 0 };

	assert_figures(meter_figures_at(&wire.reading, 0), NAN, NAN, NAN);
	assert_figures(run(&wire, chains, 3), 400000, 0, 0);
	assert_figures(meter_figures_at(&wire.reading, wire.now_ns + 3 * SECOND_NS), NAN, NAN, NAN);
	assert_figures(run(&wire, health_reads, 9), NAN, NAN, NAN);
}

static void it_fits_once_a_second(void **state)
{
	struct wire wire = { 400000, 0, 0 };
	unsigned fits = 0;

	while (wire.now_ns < 9 * SECOND_NS / 2) {
		uint64_t before_ns = wire.reading.expires_ns;

		chains(&wire);
		fits += wire.reading.expires_ns != before_ns;
	}
	assert_int_equal(fits, 5);
}

int main(void)
{
	const struct CMUnitTest tests[] = {
		cmocka_unit_test(varied_traffic_gives_every_figure),
		cmocka_unit_test(a_slowed_clock_shows_within_ten_seconds),
		cmocka_unit_test(plainer_traffic_gives_fewer_figures),
		cmocka_unit_test(a_class_that_is_always_late_is_left_out),
		cmocka_unit_test(figures_do_not_outlast_their_traffic),
		cmocka_unit_test(it_fits_once_a_second),
	};

	return cmocka_run_group_tests(tests, NULL, NULL);
}
