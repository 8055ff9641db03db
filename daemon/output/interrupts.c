/*
 * A shared IRQ line does not tell which chip pulls it low, and the chips cannot be read. So they
 * are cleared one at a time, the likeliest first, until the line rises, and those cleared so far
 * are reported. The last one certainly interrupted. The others did too, provided that their
 * programs ended at the expected time.
 */
#include "daemon/output/interrupts.h"

#include <string.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"

#define NEVER UINT64_MAX

enum {
	NS_PER_MS = 1000000,
};

/* One chip, as a possible cause of interrupts. */
struct source {
	struct irq_input *input; /* NULL if it has no IRQ line */
	const struct chip_setting *setting;
	bool enabled;
	uint64_t ends_ns; /* when its programs should end, or last did; or NEVER */
	bool reported;    /* since the programs were set; only a replay can end them again */
	bool tried, cleared;
};

/* One IRQ line. */
struct irq_input {
	struct irq_input *next;
	struct interrupts *interrupts;
	const char *name;
	struct pin *pin; /* NULL while the line is not open */
	uv_poll_t *poll;
	uv_timer_t retry;
	bool clearing, complained;
	struct chip_task task;
};

struct interrupts {
	struct interrupt_wiring wiring;
	struct irq_input *first;
	bool stopped;
	struct source sources[];
};

static void check_line(struct irq_input *input);

static void free_handle(uv_handle_t *handle)
{
	free(handle);
}

static void close_line(struct irq_input *input)
{
	if (input->poll)
		uv_close((uv_handle_t *)input->poll, free_handle);
	if (input->pin)
		input->pin->ops->close(input->pin);
	input->poll = NULL;
	input->pin = NULL;
}

static void on_retry(uv_timer_t *timer)
{
	check_line(timer->data);
}

static void check_line_later(struct irq_input *input)
{
	uint64_t ms = input->interrupts->wiring.retry_ns / NS_PER_MS;

	uv_timer_start(&input->retry, on_retry, ms + 1, 0);
}

static void give_up(struct irq_input *input, const char *reason)
{
	if (!input->complained)
		log_warning("cannot watch the IRQ line %s: %s", input->name, reason);
	input->complained = true;
	close_line(input);
	check_line_later(input);
}

static void on_edge(uv_poll_t *poll, int status, int events)
{
	if (status < 0)
		give_up(poll->data, uv_strerror(status));
	else
		check_line(poll->data);
}

static bool open_line(struct irq_input *input, struct problem *problem)
{
	const struct interrupt_wiring *wiring = &input->interrupts->wiring;

	input->pin = wiring->hardware->ops->open_input(wiring->hardware, input->name, problem);
	if (!input->pin)
		return false;

	uv_poll_t *poll = memory_new(1, sizeof(*poll));
	int error = uv_poll_init(wiring->loop, poll, input->pin->edge_fd);

	if (error < 0) {
		free(poll);
		return problem_set(problem, PROBLEM_UNAVAILABLE, "%s", uv_strerror(error));
	}
	input->poll = poll;
	poll->data = input;
	uv_poll_start(poll, UV_READABLE, on_edge);
	uv_unref((uv_handle_t *)poll);
	return true;
}

static bool can_interrupt(const struct source *source)
{
	return source->enabled && source->ends_ns != NEVER;
}

/* Chips that cannot interrupt now are tried last: they may still hold an earlier interrupt. */
static bool is_likelier(const struct source *source, const struct source *other)
{
	if (can_interrupt(source) != can_interrupt(other))
		return can_interrupt(source);
	if (source->reported != other->reported)
		return other->reported;
	return source->ends_ns < other->ends_ns;
}

static struct source *next_suspect(struct irq_input *input)
{
	struct interrupts *interrupts = input->interrupts;
	struct source *best = NULL;

	for (size_t chip = 0; chip < interrupts->wiring.config->chip_count; chip++) {
		struct source *source = &interrupts->sources[chip];

		if (source->input == input && !source->tried &&
		    (!best || is_likelier(source, best)))
			best = source;
	}
	return best;
}

static void on_cleared(struct chip_task *task)
{
	struct irq_input *input = CONTAINER_OF(task, struct irq_input, task);

	input->clearing = false;
	input->interrupts->sources[task->chip].cleared = task->succeeded;
	check_line(input);
}

static void clear(struct irq_input *input, struct source *source)
{
	source->tried = true;
	input->clearing = true;
	input->task.kind = CHIP_TASK_CLEAR_INTERRUPT;
	input->task.chip = (size_t)(source - input->interrupts->sources);
	input->task.done = on_cleared;
	output_submit(input->interrupts->wiring.output, &input->task);
}

static void end_round(struct irq_input *input, bool rose)
{
	struct interrupts *interrupts = input->interrupts;
	const struct output_listener *listener = &interrupts->wiring.listener;

	for (size_t chip = 0; chip < interrupts->wiring.config->chip_count; chip++) {
		struct source *source = &interrupts->sources[chip];

		if (source->input != input)
			continue;

		bool ended = rose && source->cleared && can_interrupt(source);

		source->tried = source->cleared = false;
		if (!ended)
			continue;
		source->reported = true;
		source->ends_ns = uv_hrtime();
		if (listener->interrupted)
			listener->interrupted(listener->context, chip);
	}
	/* A line that stays low gives no further edge, so check it again after a while. */
	if (!rose)
		check_line_later(input);
}

static void check_line(struct irq_input *input)
{
	struct problem problem;

	if (input->interrupts->stopped)
		return;
	if (!input->pin && !open_line(input, &problem)) {
		give_up(input, problem.detail);
		return;
	}

	int level = input->pin->ops->get(input->pin);

	if (level < 0) {
		give_up(input, strerror(-level));
		return;
	}
	input->complained = false;
	if (input->clearing)
		return;

	struct source *suspect = level == 0 ? next_suspect(input) : NULL;

	if (suspect)
		clear(input, suspect);
	else
		end_round(input, level > 0);
}

static struct irq_input *input_named(struct interrupts *interrupts, const char *name)
{
	struct irq_input *input;

	for (input = interrupts->first; input; input = input->next) {
		if (strcmp(input->name, name) == 0)
			return input;
	}
	input = memory_new(1, sizeof(*input));
	input->next = interrupts->first;
	input->interrupts = interrupts;
	input->name = name;
	uv_timer_init(interrupts->wiring.loop, &input->retry);
	uv_unref((uv_handle_t *)&input->retry);
	input->retry.data = input;
	interrupts->first = input;
	return input;
}

static const struct chip_setting *interrupt_setting(const struct chip_model *model)
{
	for (size_t i = 0; i < model->setting_count; i++) {
		if (strcmp(model->settings[i].name, "interrupt") == 0)
			return &model->settings[i];
	}
	return NULL;
}

struct interrupts *interrupts_new(const struct interrupt_wiring *wiring)
{
	const struct config *config = wiring->config;
	struct interrupts *interrupts =
		memory_new(1, sizeof(*interrupts) + config->chip_count * sizeof(struct source));

	interrupts->wiring = *wiring;
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		struct source *source = &interrupts->sources[chip];

		source->ends_ns = NEVER;
		if (!config->chips[chip].irq)
			continue;
		source->input = input_named(interrupts, config->chips[chip].irq);
		source->setting = interrupt_setting(config->chips[chip].wiring.model);
	}
	for (struct irq_input *input = interrupts->first; input; input = input->next)
		check_line(input);
	return interrupts;
}

void interrupts_stop(struct interrupts *interrupts)
{
	if (interrupts)
		interrupts->stopped = true;
}

static void free_input(uv_handle_t *timer)
{
	free(timer->data);
}

void interrupts_free(struct interrupts *interrupts)
{
	if (!interrupts)
		return;
	for (struct irq_input *input = interrupts->first; input; input = input->next) {
		close_line(input);
		uv_close((uv_handle_t *)&input->retry, free_input);
	}
	free(interrupts);
}

/* How long the longest finite program plays, or 0 if there is none. */
static uint64_t playing_ms(const struct breathing *breathing)
{
	uint64_t longest = 0;

	for (unsigned led = 0; led < BREATHING_MAX_LEDS; led++) {
		const struct breathing_program *program = &breathing->leds[led];
		uint64_t ms = 0;

		for (unsigned i = 0; i < program->segment_count; i++)
			ms += (uint64_t)program->repeat *
			      breathing_segment_ms(&program->segments[i]);
		if (ms > longest)
			longest = ms;
	}
	return longest;
}

void interrupts_set_breathing(struct interrupts *interrupts, size_t chip,
			      const struct breathing *breathing)
{
	struct source *source = &interrupts->sources[chip];
	uint64_t ms = breathing ? playing_ms(breathing) : 0;

	source->ends_ns = ms > 0 ? uv_hrtime() + ms * NS_PER_MS : NEVER;
	source->reported = source->cleared = false;
}

void interrupts_set_tunings(struct interrupts *interrupts, const struct chip_tuning *tunings)
{
	const struct config *config = interrupts->wiring.config;

	for (size_t chip = 0; chip < config->chip_count; chip++) {
		const struct chip_model *model = config->chips[chip].wiring.model;
		const uint8_t *codes = tunings[chip].settings.codes;
		struct source *source = &interrupts->sources[chip];

		source->enabled =
			source->setting && codes[chip_setting_offset(model, source->setting)];
	}
}
