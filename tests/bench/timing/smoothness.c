/* Whether slow requests hold up the loop, and with it a scrolling text. */
#include <math.h>
#include <string.h>
#include <uv.h>

#include "daemon/base/memory.h"
#include "tests/bench/timing/chores.h"

#define MOST_MS 2.0
#define AFTERMATH_NS (30 * MS_NS) /* the frame that follows a reply counts too */

enum {
	BUS_HZ = 100000,
	ROUNDS = 9,
	LARGEST_SIDE = 256,
	STEPS_PER_SECOND = 30,
	STEPS = 900,
};

static struct subject start_scrolling(int side)
{
	struct subject subject = subject_start_probed(
		(struct scenario){ .hz = BUS_HZ, .width = side, .height = side, .is_full = true });
	/* So long that it does not end, and with no gap so wide that a step changes nothing. */
	char *text = memory_format("{\"text\": \"%0999d\", \"size\": 8, \"speed\": %d, "
				   "\"width\": %d, \"height\": %d}",
				   0, STEPS_PER_SECOND, BUS_WIDTH, BUS_HEIGHT);

	chores_prepare(&subject);
	free(client_request(subject.port, "PUT", "/layers/text?wait=true",
			    (struct blob){ text, strlen(text) })
		     .bytes);
	free(text);
	return subject;
}

static void report_turns(struct report *report, const struct chore *chore)
{
	struct subject subject =
		start_scrolling(chore->kind == CHORE_ON_LARGEST_CANVAS ? LARGEST_SIDE : 0);
	double turns_ms[ROUNDS], wholes_ms[ROUNDS];

	for (unsigned round = 0; round < ROUNDS; round++) {
		struct blob body = chore_make_body(chore, &subject, round);

		subject.probe->longest_turn_ns = 0;
		wholes_ms[round] = (double)chore_run(chore, &subject, body) / MS_NS;
		sleep_until(uv_hrtime() + AFTERMATH_NS);
		turns_ms[round] = (double)subject.probe->longest_turn_ns / MS_NS;
	}
	subject_stop(&subject);

	double turn_ms = percentile(turns_ms, ROUNDS, 0.5);
	double whole_ms = percentile(wholes_ms, ROUNDS, 0.5);
	bool has_target = chore->kind != CHORE_HOLDS_LOOP;
	char *measure = memory_format("Longest turn: %s", chore->name);

	require(turn_ms > 0, "to have seen the loop turn");
	report_row(report, measure, has_target ? "A tenth, or 2 ms" : "Known to be missed",
		   !has_target || turn_ms < fmax(whole_ms / 10, MOST_MS), "%.1f ms, of %.1f",
		   turn_ms, whole_ms);
	free(measure);
}

void measure_turns(struct report *report)
{
	for (size_t i = 0; chore_at(i); i++)
		report_turns(report, chore_at(i));
}

/* Leaves in @offsets_ms how far each step is from the beat that suits most of them. */
static void find_offsets(const uint64_t *steps_ns, double *offsets_ms)
{
	double sorted[STEPS];

	for (size_t i = 0; i < STEPS; i++)
		sorted[i] = offsets_ms[i] = (double)(steps_ns[i] - steps_ns[0]) / MS_NS -
					    1000.0 * (double)i / STEPS_PER_SECOND;

	double phase_ms = percentile(sorted, STEPS, 0.5);

	for (size_t i = 0; i < STEPS; i++)
		offsets_ms[i] = fabs(offsets_ms[i] - phase_ms);
}

/* A step that is lost puts all after it off the beat, so it cannot go unnoticed. */
void measure_beat(struct report *report)
{
	struct subject subject = start_scrolling(0);
	unsigned first = subject.probe->step_count + 1, served = 0;
	uint64_t end_ns = uv_hrtime() + 2 * SECOND_NS * STEPS / STEPS_PER_SECOND;
	double offsets_ms[STEPS];

	for (unsigned round = 0; subject.probe->step_count < first + STEPS; round++) {
		const struct chore *chore;

		require(uv_hrtime() < end_ns, "a text that scrolls");
		for (size_t i = 0; (chore = chore_at(i)) && chore->kind == CHORE_QUIET;
		     i++, served++)
			chore_run(chore, &subject, chore_make_body(chore, &subject, round));
	}
	find_offsets(subject.probe->steps_ns + first, offsets_ms);
	subject_stop(&subject);

	double p99_ms = percentile(offsets_ms, STEPS, 0.99);

	report_row(report, "A scrolling text's steps, among slow requests", "2 ms, at p99",
		   p99_ms <= MOST_MS,
		   "%.1f ms off an even beat at p99, %.1f at most; %u requests in %d s", p99_ms,
		   percentile(offsets_ms, STEPS, 1), served, STEPS / STEPS_PER_SECOND);
}
