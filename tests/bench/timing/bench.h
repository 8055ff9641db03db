/* The measurements, and what they share. Anything that goes wrong ends the program. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define SECOND_NS 1000000000ULL
#define MS_NS 1000000ULL

struct report {
	unsigned missed;
};

/* Prints a row of the table. */
void report_row(struct report *report, const char *measure, const char *target, bool met,
		const char *format, ...) __attribute__((format(printf, 5, 6)));

void measure_flood(struct report *report);
void measure_latency(struct report *report);
void measure_buses(struct report *report);
void measure_scaling(struct report *report);
void measure_watchers(struct report *report);
void measure_memory(struct report *report);
void measure_stillness(struct report *report);
void measure_start(struct report *report);
void measure_beat(struct report *report);
void measure_turns(struct report *report);

void require(bool condition, const char *what);
void sleep_until(uint64_t ns);
/* Sorts @values. A @share of 0.5 is the median, and 1 the largest. */
double percentile(double *values, size_t count, double share);
