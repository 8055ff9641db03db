#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <time.h>

#include "daemon/base/memory.h"
#include "tests/bench/timing/bench.h"

static const struct {
	const char *name;
	void (*measure)(struct report *report);
} measurements[] = {
	{ "flood", measure_flood },       { "latency", measure_latency },
	{ "buses", measure_buses },       { "scaling", measure_scaling },
	{ "watchers", measure_watchers }, { "memory", measure_memory },
	{ "still", measure_stillness },   { "start", measure_start },
	{ "beat", measure_beat },         { "turns", measure_turns },
};

void report_row(struct report *report, const char *measure, const char *target, bool met,
		const char *format, ...)
{
	va_list arguments;

	printf("| %s | ", measure);
	va_start(arguments, format);
	vprintf(format, arguments);
	va_end(arguments);
	printf(" | %s%s |\n", target, met ? "" : ": **missed**");
	fflush(stdout);
	report->missed += !met;
}

void require(bool condition, const char *what)
{
	if (condition)
		return;
	fprintf(stderr, "error: the benchmark needs %s\n", what);
	exit(2);
}

void sleep_until(uint64_t ns)
{
	struct timespec deadline = { (time_t)(ns / SECOND_NS), (long)(ns % SECOND_NS) };

	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, NULL) == EINTR)
		continue;
}

static int compare(const void *a, const void *b)
{
	double first = *(const double *)a, second = *(const double *)b;

	return (first > second) - (first < second);
}

double percentile(double *values, size_t count, double share)
{
	require(count > 0, "at least one sample");
	qsort(values, count, sizeof(*values), compare);
	return values[(size_t)(share * (double)(count - 1))];
}

static bool is_asked_for(const char *name, char **names)
{
	bool asked = !*names;

	for (; *names; names++)
		asked |= strcmp(*names, name) == 0;
	return asked;
}

int main(int argc, char **argv)
{
	struct report report = { 0 };
	int done = 0;

	puts("| Measure | Result | Target |\n| --- | --- | --- |");
	fflush(stdout);
	for (size_t i = 0; i < ARRAY_LENGTH(measurements); i++) {
		if (is_asked_for(measurements[i].name, argv + 1)) {
			measurements[i].measure(&report);
			done++;
		}
	}
	require(done >= argc - 1, "names that `scripts/bench --help` lists");
	return report.missed > 0;
}
