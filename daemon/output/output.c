#include "daemon/output/output.h"

#include <assert.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/output/interrupts.h"
#include "daemon/output/mapper.h"
#include "daemon/output/worker.h"

const struct output_intervals output_default_intervals = {
	.check_ns = 1000000000,
	.refresh_ns = 4500000000,
	.retry_ns = 1000000000,
};

struct output {
	const struct config *config;
	struct hardware *hardware;
	struct output_listener listener;
	uv_async_t news;
	struct pin_pool *pins;
	struct interrupts *interrupts;
	struct supply *supply;
	struct mapper *mapper;

	uint64_t serial;
	struct output_progress progress;
	bool on;

	/* By bus. */
	struct mailbox **mailboxes;
	struct worker **workers;

	/* By chip. */
	bool *changed;
	uint8_t *whites;
};

static void finish_tasks(struct mailbox *mailbox)
{
	struct chip_task *task;

	while ((task = mailbox_collect_task(mailbox)))
		task->done(task);
}

static void on_news(uv_async_t *news)
{
	struct output *output = news->data;
	const struct config *config = output->config;
	struct output_progress all = { output->serial, output->serial };
	bool rewritten = false;

	for (size_t bus = 0; bus < config->bus_count; bus++) {
		bool *changed = &output->changed[config->buses[bus].first_chip];
		struct output_progress own =
			mailbox_collect(output->mailboxes[bus], changed, &rewritten);

		all.shown = MIN(all.shown, own.shown);
		all.exact = MIN(all.exact, own.exact);
	}

	/* The chips' states are told first, since whoever waited for the frame may look at them. */
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		if (output->changed[chip])
			output->listener.chip_changed(output->listener.context, chip);
	}
	/* A bus whose chips come back may be further behind than was said. */
	if (all.shown > output->progress.shown || all.exact > output->progress.exact) {
		output->progress.shown = MAX(output->progress.shown, all.shown);
		output->progress.exact = MAX(output->progress.exact, all.exact);
		output->listener.shown(output->listener.context, output->progress);
	}
	if (rewritten && output->listener.rewritten)
		output->listener.rewritten(output->listener.context);
	for (size_t bus = 0; bus < config->bus_count; bus++)
		finish_tasks(output->mailboxes[bus]);
}

static void make_workers(struct output *output)
{
	const struct config *config = output->config;

	for (size_t bus = 0; bus < config->bus_count; bus++) {
		struct mailbox *mailbox = mailbox_new(config->buses[bus].chip_count, &output->news);

		output->mailboxes[bus] = mailbox;
		output->workers[bus] =
			worker_new(config, bus, output->hardware, mailbox, output->supply);
	}
}

/* Fails the tasks that wait. Says whether there were any, since their callbacks may add more. */
static bool cancel_tasks(struct output *output)
{
	struct chip_task *task;
	bool any = false;

	for (size_t bus = 0; bus < output->config->bus_count; bus++) {
		while ((task = mailbox_withdraw_task(output->mailboxes[bus]))) {
			task->succeeded = problem_set(&task->problem, PROBLEM_UNAVAILABLE,
						      "the chips are being shut down");
			task->done(task);
			any = true;
		}
	}
	return any;
}

static void release_parts(struct output *output)
{
	size_t bus_count = output->config->bus_count;

	interrupts_stop(output->interrupts);
	for (size_t bus = 0; bus < bus_count; bus++) {
		worker_free(output->workers[bus]);
		finish_tasks(output->mailboxes[bus]);
	}
	while (cancel_tasks(output))
		continue;
	for (size_t bus = 0; bus < bus_count; bus++)
		mailbox_free(output->mailboxes[bus]);
	interrupts_free(output->interrupts);
	pin_pool_free(output->pins);
	free(output->whites);
	free(output->changed);
	mapper_free(output->mapper);
	supply_free(output->supply);
	free(output->workers);
	free(output->mailboxes);
}

static bool listen_for_news(struct output *output, uv_loop_t *loop, struct problem *problem)
{
	int error = uv_async_init(loop, &output->news, on_news);

	if (error < 0)
		return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot listen to the buses: %s",
				   uv_strerror(error));
	output->news.data = output;
	uv_unref((uv_handle_t *)&output->news);
	return true;
}

struct output *output_prepare(uv_loop_t *loop, const struct config *config,
			      struct hardware *hardware, struct output_listener listener,
			      struct problem *problem)
{
	struct output *output = memory_new(1, sizeof(*output));

	output->config = config;
	output->hardware = hardware;
	output->listener = listener;
	output->pins = pin_pool_new(hardware);
	output->mailboxes = memory_new(config->bus_count, sizeof(struct mailbox *));
	output->workers = memory_new(config->bus_count, sizeof(struct worker *));
	output->supply = supply_new(config->bus_count);
	output->mapper = mapper_new(config);
	output->changed = memory_new(config->chip_count, sizeof(*output->changed));
	output->whites = memory_new(config->chip_count, 1);

	make_workers(output);
	if (!listen_for_news(output, loop, problem)) {
		release_parts(output);
		free(output);
		return NULL;
	}
	for (size_t bus = 0; bus < config->bus_count; bus++) {
		if (!worker_spawn(output->workers[bus], problem)) {
			output_free(output);
			return NULL;
		}
	}
	return output;
}

void output_start(struct output *output, struct output_intervals intervals)
{
	size_t bus_count = output->config->bus_count;

	for (size_t bus = 0; bus < bus_count; bus++)
		worker_open_bus(output->workers[bus]);

	uint64_t start_ns = uv_hrtime();

	for (size_t bus = 0; bus < bus_count; bus++)
		worker_start(output->workers[bus], output->pins, intervals, start_ns);
	output->interrupts = interrupts_new(
		&(struct interrupt_wiring){ output->news.loop, output->config, output->hardware,
					    output, output->listener, intervals.retry_ns });
}

struct output *output_new(uv_loop_t *loop, const struct config *config, struct hardware *hardware,
			  struct output_listener listener, struct problem *problem)
{
	struct output *output = output_prepare(loop, config, hardware, listener, problem);

	if (output)
		output_start(output, output_default_intervals);
	return output;
}

static void on_closed(uv_handle_t *news)
{
	free(news->data);
}

void output_free(struct output *output)
{
	if (!output)
		return;
	/* All are told before any is waited for, so that the buses go dark side by side. */
	for (size_t bus = 0; bus < output->config->bus_count; bus++)
		mailbox_stop(output->mailboxes[bus]);
	release_parts(output);
	uv_close((uv_handle_t *)&output->news, on_closed);
}

static bool has_new_picture(const struct output *output, size_t bus)
{
	return output->on && (mapper_changed(output->mapper, &output->config->buses[bus]) ||
			      mailbox_has_staged(output->mailboxes[bus]));
}

void output_show(struct output *output, uint64_t serial, const uint8_t *rgb,
		 const struct settings *settings, const struct chip_tuning *tunings)
{
	const struct config *config = output->config;
	bool switched = output->serial == 0 || output->on != settings->on;
	bool shown = true;

	assert(serial > output->serial);
	output->serial = serial;
	output->on = settings->on;
	mapper_render(output->mapper, rgb, settings, tunings);
	for (size_t chip = 0; chip < config->chip_count; chip++)
		output->whites[chip] = mapper_levels(output->mapper, chip)->by_value[UINT8_MAX];
	interrupts_set_tunings(output->interrupts, tunings);
	if (settings->exact)
		output_insist(output, serial);

	supply_set_limit(output->supply, settings->power_limit_ma);
	for (size_t bus = 0; bus < config->bus_count; bus++) {
		if (switched || has_new_picture(output, bus))
			supply_expect(output->supply, bus, serial);
	}
	for (size_t bus = 0; bus < config->bus_count; bus++) {
		size_t first = config->buses[bus].first_chip;
		const struct chip_frame *frames = mapper_frames(output->mapper) + first;
		struct mailbox *mailbox = output->mailboxes[bus];

		if (switched || has_new_picture(output, bus))
			mailbox_post(mailbox, serial, output->on ? frames : NULL,
				     output->whites + first);
		else
			mailbox_repeat(mailbox, serial);
		shown = shown && mailbox_has_shown(mailbox, serial);
	}
	/* If no bus has anything to write, no thread will report the frame. Do it here. */
	if (shown)
		uv_async_send(&output->news);
}

void output_insist(struct output *output, uint64_t serial)
{
	for (size_t bus = 0; bus < output->config->bus_count; bus++)
		mailbox_insist(output->mailboxes[bus], serial);
}

/* The mailbox of config.chips[*@chip]; *@chip becomes its index there. */
static struct mailbox *find_mailbox(const struct output *output, size_t *chip)
{
	size_t bus = output->config->chips[*chip].bus;

	*chip -= output->config->buses[bus].first_chip;
	return output->mailboxes[bus];
}

/* False if the chip is known to be dark. */
static bool read_chip(struct output *output, size_t chip, double ma[CHIP_MAX_LEDS])
{
	const struct chip_wiring *wiring = &output->config->chips[chip].wiring;
	struct hardware *hardware = output->hardware;
	struct chip_frame frame;

	if (hardware->ops->measure) {
		hardware->ops->measure(hardware, chip, ma);
		return true;
	}

	struct mailbox *mailbox = find_mailbox(output, &chip);

	if (!mailbox_read_frame(mailbox, chip, &frame))
		return false;
	levels_estimate(wiring, &frame, ma);
	return true;
}

static void read_leds(struct output *output, bool undimmed, uint8_t *rgb)
{
	const struct config *config = output->config;
	double ma[CHIP_MAX_LEDS];

	memset(rgb, 0, 3 * (size_t)config->width * (size_t)config->height);
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		struct levels levels = *mapper_levels(output->mapper, chip);

		if (undimmed)
			levels.full_ma *= levels.brightness / 100;
		if (read_chip(output, chip, ma))
			levels_paint(&levels, ma, rgb, config->width);
	}
}

void output_read_leds(struct output *output, uint8_t *rgb)
{
	read_leds(output, false, rgb);
}

void output_read_undimmed(struct output *output, uint8_t *rgb)
{
	read_leds(output, true, rgb);
}

void output_chip_status(struct output *output, size_t chip, struct chip_status *status)
{
	const struct chip_wiring *wiring = &output->config->chips[chip].wiring;
	const struct chip_frame *frame = &mapper_frames(output->mapper)[chip];
	double power_ma = output->on ? levels_power_ma(wiring, frame) : 0;
	struct mailbox *mailbox = find_mailbox(output, &chip);

	mailbox_chip_status(mailbox, chip, status);
	status->power_ma = power_ma;
}

void output_bus_status(struct output *output, size_t bus, struct bus_status *status)
{
	mailbox_bus_status(output->mailboxes[bus], status);
}

double output_power_share(const struct output *output)
{
	return mapper_power_share(output->mapper);
}

void output_set_breathing(struct output *output, size_t chip, const struct breathing *breathing)
{
	assert(output->config->chips[chip].wiring.model->features & CHIP_BREATHES);
	mapper_set_breathing(output->mapper, chip, breathing);
	interrupts_set_breathing(output->interrupts, chip, breathing);

	struct mailbox *mailbox = find_mailbox(output, &chip);

	mailbox_stage_breathing(mailbox, chip, breathing);
}

void output_set_override(struct output *output, size_t chip, int value)
{
	mapper_set_override(output->mapper, chip, value);
}

void output_submit(struct output *output, struct chip_task *task)
{
	mailbox_submit(output->mailboxes[output->config->chips[task->chip].bus], task);
}

bool output_has_a_bus(struct output *output, struct problem *problem)
{
	for (size_t bus = output->config->bus_count; bus-- > 0;) {
		struct bus_status status;

		output_bus_status(output, bus, &status);
		if (status.open)
			return true;
		*problem = status.problem;
	}
	return output->config->bus_count == 0;
}

const char *output_hung_bus(struct output *output, uint64_t patience_ns)
{
	for (size_t bus = 0; bus < output->config->bus_count; bus++) {
		if (mailbox_silence_ns(output->mailboxes[bus]) > patience_ns)
			return output->config->buses[bus].device;
	}
	return NULL;
}
