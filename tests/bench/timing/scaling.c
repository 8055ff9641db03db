/* The CPU time of a frame, in all of the daemon's threads, as the sign grows. */
#include "daemon/base/memory.h"
#include "tests/bench/timing/subject.h"

enum {
	FRAMES = 80,
	ROUNDS = 5,
};

static double cpu_us_a_frame(struct scenario scenario)
{
	struct subject subject = subject_start_binary(scenario);
	struct client client = client_open(subject.port, "format=gray&ack=true");
	uint64_t start_ns = 0;

	if (scenario.width)
		subject.pixels = (size_t)scenario.width * (size_t)scenario.height;

	uint8_t *frame = memory_new(subject.pixels, 1);
	for (uint32_t number = 0; number <= FRAMES; number++) {
		subject_paint(&subject, frame, number);
		client_show(&client, frame, subject.pixels);
		if (number == 0)
			start_ns = subject_cpu_ns(&subject);
	}

	double us = (double)(subject_cpu_ns(&subject) - start_ns) / 1000 / FRAMES;
	free(frame);
	client_close(&client);
	subject_stop(&subject);
	return us;
}

static void compare(struct report *report, const char *measure, struct scenario small,
		    struct scenario large)
{
	double smalls[ROUNDS], larges[ROUNDS];

	for (size_t i = 0; i < ROUNDS; i++) {
		smalls[i] = cpu_us_a_frame(small);
		larges[i] = cpu_us_a_frame(large);
	}

	double small_us = percentile(smalls, ROUNDS, 0.5),
	       large_us = percentile(larges, ROUNDS, 0.5);

	report_row(report, measure, "At most 12x", large_us <= 12 * small_us,
		   "%.1fx the CPU a frame: %.0f µs against %.0f", large_us / small_us, large_us,
		   small_us);
}

/* The larger signs are near the limits, where the costs that do not grow hide the least. */
void measure_scaling(struct report *report)
{
	compare(report, "120 chips against 12", (struct scenario){ .buses = 3 },
		(struct scenario){ .buses = 30 });
	compare(report, "64,000 pixels against 6,400",
		(struct scenario){ .width = 80, .height = 80 },
		(struct scenario){ .width = 256, .height = 250 });
	compare(report, "30 layers against 3, on 16,384 pixels",
		(struct scenario){ .width = 128, .height = 128, .layers = 2 },
		(struct scenario){ .width = 128, .height = 128, .layers = 29 });
}
