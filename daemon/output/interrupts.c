/*
 * A line that several chips share cannot tell which of them pulls it, and the chips cannot be read.
 * So they are cleared one at a time, the likeliest first, until the line rises, and those cleared
 * so far are reported. The last is certain; the others are so if their programs kept their time.
 */
#include "daemon/output/interrupts.h"

#include <string.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"

#define NEVER UINT64_MAX

enum {
	NS_PER_MS = 1000000,
};

/* One chip's. */
struct source {
	struct watch *watch; /* NULL if it has no IRQ line */
	const struct chip_setting *setting;
	bool enabled;
	uint64_t ends_ns; /* when its programs should end, or last did; or NEVER */
	bool reported;    /* since they were set; only a replay makes them end again */
	bool tried, cleared;
};

/* One line's. */
struct watch {
	struct watch *next;
	struct interrupts *interrupts;
	const char *name;
	struct pin *pin; /* NULL while it is not ours */
	uv_poll_t *poll;
	uv_timer_t retry;
	bool clearing, complained;
	struct chip_command command;
};

struct interrupts {
	struct interrupt_wiring wiring;
	struct watch *first;
	bool stopped;
	struct source sources[];
};

static void look(struct watch *watch);

static void free_handle(uv_handle_t *handle)
{
	free(handle);
}

static void close_line(struct watch *watch)
{
	if (watch->poll)
		uv_close((uv_handle_t *)watch->poll, free_handle);
	if (watch->pin)
		watch->pin->ops->close(watch->pin);
	watch->poll = NULL;
	watch->pin = NULL;
}

static void on_retry(uv_timer_t *timer)
{
	look(timer->data);
}

static void look_later(struct watch *watch)
{
	uint64_t ms = watch->interrupts->wiring.retry_ns / NS_PER_MS;

	uv_timer_start(&watch->retry, on_retry, ms + 1, 0);
}

static void give_up(struct watch *watch, const char *reason)
{
	if (!watch->complained)
		log_warning("cannot watch the IRQ line %s: %s", watch->name, reason);
	watch->complained = true;
	close_line(watch);
	look_later(watch);
}

static void on_edge(uv_poll_t *poll, int status, int events)
{
	if (status < 0)
		give_up(poll->data, uv_strerror(status));
	else
		look(poll->data);
}

static bool open_line(struct watch *watch, struct problem *problem)
{
	const struct interrupt_wiring *wiring = &watch->interrupts->wiring;

	watch->pin = wiring->hardware->ops->open_input(wiring->hardware, watch->name, problem);
	if (!watch->pin)
		return false;

	uv_poll_t *poll = memory_new(1, sizeof(*poll));
	int error = uv_poll_init(wiring->loop, poll, watch->pin->edge_fd);

	if (error < 0) {
		free(poll);
		return problem_set(problem, PROBLEM_UNAVAILABLE, "%s", uv_strerror(error));
	}
	watch->poll = poll;
	poll->data = watch;
	uv_poll_start(poll, UV_READABLE, on_edge);
	uv_unref((uv_handle_t *)poll);
	return true;
}

static bool can_interrupt(const struct source *source)
{
	return source->enabled && source->ends_ns != NEVER;
}

/* Chips that cannot interrupt now come last, since they may have done so before. */
static bool is_likelier(const struct source *source, const struct source *other)
{
	if (can_interrupt(source) != can_interrupt(other))
		return can_interrupt(source);
	if (source->reported != other->reported)
		return other->reported;
	return source->ends_ns < other->ends_ns;
}

static struct source *next_suspect(struct watch *watch)
{
	struct interrupts *interrupts = watch->interrupts;
	struct source *best = NULL;

	for (size_t chip = 0; chip < interrupts->wiring.config->chip_count; chip++) {
		struct source *source = &interrupts->sources[chip];

		if (source->watch == watch && !source->tried &&
		    (!best || is_likelier(source, best)))
			best = source;
	}
	return best;
}

static void on_cleared(struct chip_command *command)
{
	struct watch *watch = CONTAINER_OF(command, struct watch, command);

	watch->clearing = false;
	watch->interrupts->sources[command->chip].cleared = command->succeeded;
	look(watch);
}

static void clear(struct watch *watch, struct source *source)
{
	source->tried = true;
	watch->clearing = true;
	watch->command.kind = CHIP_COMMAND_CLEAR_INTERRUPT;
	watch->command.chip = (size_t)(source - watch->interrupts->sources);
	watch->command.done = on_cleared;
	output_submit(watch->interrupts->wiring.output, &watch->command);
}

static void end_round(struct watch *watch, bool rose)
{
	struct interrupts *interrupts = watch->interrupts;
	const struct output_listener *listener = &interrupts->wiring.listener;

	for (size_t chip = 0; chip < interrupts->wiring.config->chip_count; chip++) {
		struct source *source = &interrupts->sources[chip];

		if (source->watch != watch)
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
	/* A line that stays low gives no further edge. */
	if (!rose)
		look_later(watch);
}

static void look(struct watch *watch)
{
	struct problem problem;

	if (watch->interrupts->stopped)
		return;
	if (!watch->pin && !open_line(watch, &problem)) {
		give_up(watch, problem.detail);
		return;
	}

	int level = watch->pin->ops->get(watch->pin);

	if (level < 0) {
		give_up(watch, strerror(-level));
		return;
	}
	watch->complained = false;
	if (watch->clearing)
		return;

	struct source *suspect = level == 0 ? next_suspect(watch) : NULL;

	if (suspect)
		clear(watch, suspect);
	else
		end_round(watch, level > 0);
}

static struct watch *watch_named(struct interrupts *interrupts, const char *name)
{
	struct watch *watch;

	for (watch = interrupts->first; watch; watch = watch->next) {
		if (strcmp(watch->name, name) == 0)
			return watch;
	}
	watch = memory_new(1, sizeof(*watch));
	watch->next = interrupts->first;
	watch->interrupts = interrupts;
	watch->name = name;
	uv_timer_init(interrupts->wiring.loop, &watch->retry);
	uv_unref((uv_handle_t *)&watch->retry);
	watch->retry.data = watch;
	interrupts->first = watch;
	return watch;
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
		source->watch = watch_named(interrupts, config->chips[chip].irq);
		source->setting = interrupt_setting(config->chips[chip].wiring.model);
	}
	for (struct watch *watch = interrupts->first; watch; watch = watch->next)
		look(watch);
	return interrupts;
}

void interrupts_stop(struct interrupts *interrupts)
{
	if (interrupts)
		interrupts->stopped = true;
}

static void free_watch(uv_handle_t *timer)
{
	free(timer->data);
}

void interrupts_free(struct interrupts *interrupts)
{
	if (!interrupts)
		return;
	for (struct watch *watch = interrupts->first; watch; watch = watch->next) {
		close_line(watch);
		uv_close((uv_handle_t *)&watch->retry, free_watch);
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
