#include "daemon/output/output.h"

#include <assert.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/output/levels.h"
#include "daemon/output/worker.h"

struct output {
	const struct config *config;
	struct hardware *hardware;
	struct output_listener listener;
	uv_async_t news;
	struct lines *lines;

	struct gamma_curve curve;
	uint64_t serial, shown_serial;
	bool on;

	/* By bus. */
	struct mailbox **mailboxes;
	struct worker **workers;

	/* By chip. */
	struct levels *levels;
	struct chip_frame *frames; /* the newest */
	bool *changed;
};

static void on_news(uv_async_t *news)
{
	struct output *output = news->data;
	const struct config *config = output->config;
	uint64_t shown = output->serial;

	for (size_t bus = 0; bus < config->bus_count; bus++) {
		bool *changed = &output->changed[config->buses[bus].first_chip];
		uint64_t serial = mailbox_collect(output->mailboxes[bus], changed);

		if (serial < shown)
			shown = serial;
	}

	/* States come first: whoever waited for the frame may look at them. */
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		if (output->changed[chip])
			output->listener.chip_changed(output->listener.context, chip);
	}
	if (shown > output->shown_serial) {
		output->shown_serial = shown;
		output->listener.shown(output->listener.context, shown);
	}
}

/* Fails only if there are buses and none opens, with the problem of the first. */
static bool open_buses(struct output *output, struct problem *problem)
{
	const struct config *config = output->config;
	bool any_open = config->bus_count == 0;
	struct bus_status status;

	for (size_t bus = 0; bus < config->bus_count; bus++) {
		struct mailbox *mailbox = mailbox_new(config->buses[bus].chip_count, &output->news);

		output->mailboxes[bus] = mailbox;
		output->workers[bus] = worker_new(config, bus, output->hardware, mailbox);
		mailbox_bus_status(output->mailboxes[bus], &status);
		any_open |= status.open;
	}
	if (!any_open) {
		mailbox_bus_status(output->mailboxes[0], &status);
		*problem = status.problem;
	}
	return any_open;
}

static bool start_workers(struct output *output, struct problem *problem)
{
	for (size_t bus = 0; bus < output->config->bus_count; bus++) {
		if (!worker_start(output->workers[bus], output->lines, problem))
			return false;
	}
	return true;
}

static void release_parts(struct output *output)
{
	for (size_t bus = 0; bus < output->config->bus_count; bus++) {
		worker_free(output->workers[bus]);
		mailbox_free(output->mailboxes[bus]);
	}
	lines_free(output->lines);
	free(output->changed);
	free(output->frames);
	free(output->levels);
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

struct output *output_new(uv_loop_t *loop, const struct config *config, struct hardware *hardware,
			  struct output_listener listener, struct problem *problem)
{
	struct output *output = memory_new(1, sizeof(*output));

	output->config = config;
	output->hardware = hardware;
	output->listener = listener;
	output->lines = lines_new(hardware);
	output->mailboxes = memory_new(config->bus_count, sizeof(struct mailbox *));
	output->workers = memory_new(config->bus_count, sizeof(struct worker *));
	output->levels = memory_new(config->chip_count, sizeof(*output->levels));
	output->frames = memory_new(config->chip_count, sizeof(*output->frames));
	output->changed = memory_new(config->chip_count, sizeof(*output->changed));
	for (size_t chip = 0; chip < config->chip_count; chip++)
		output->levels[chip].chip = &config->chips[chip];

	if (!open_buses(output, problem) || !listen_for_news(output, loop, problem)) {
		release_parts(output);
		free(output);
		return NULL;
	}
	if (!start_workers(output, problem)) {
		output_free(output);
		return NULL;
	}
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

/* Returns whether any chip of @bus has another frame than before. */
static bool render_bus(struct output *output, const struct bus_config *bus, const uint8_t *rgb,
		       double brightness, const struct chip_tuning *tunings)
{
	bool changed = false;

	for (size_t chip = bus->first_chip; chip < bus->first_chip + bus->chip_count; chip++) {
		struct levels *levels = &output->levels[chip];
		struct chip_frame frame;

		levels_tune(levels, &output->curve, brightness, tunings[chip].current_ma);
		levels_render(levels, rgb, output->config->width, &frame);
		frame.settings = tunings[chip].settings;
		if (memcmp(&frame, &output->frames[chip], sizeof(frame)) != 0) {
			output->frames[chip] = frame;
			changed = true;
		}
	}
	return changed;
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
	gamma_curve_set(&output->curve, settings->gamma);

	for (size_t i = 0; i < config->bus_count; i++) {
		const struct bus_config *bus = &config->buses[i];
		struct mailbox *mailbox = output->mailboxes[i];
		bool changed = render_bus(output, bus, rgb, settings->brightness, tunings);

		if (switched || (changed && output->on))
			mailbox_post(mailbox, serial,
				     output->on ? &output->frames[bus->first_chip] : NULL);
		else
			mailbox_repeat(mailbox, serial);
		shown = shown && mailbox_has_shown(mailbox, serial);
	}
	/* No thread will speak up for a frame that none of them has to write. */
	if (shown)
		uv_async_send(&output->news);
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

void output_read_leds(struct output *output, uint8_t *rgb)
{
	const struct config *config = output->config;
	double ma[CHIP_MAX_LEDS];

	memset(rgb, 0, 3 * (size_t)config->width * (size_t)config->height);
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		if (read_chip(output, chip, ma))
			levels_paint(&output->levels[chip], ma, rgb, config->width);
	}
}

void output_chip_status(struct output *output, size_t chip, struct chip_status *status)
{
	const struct chip_wiring *wiring = &output->config->chips[chip].wiring;
	double power_ma = output->on ? levels_power_ma(wiring, &output->frames[chip]) : 0;
	struct mailbox *mailbox = find_mailbox(output, &chip);

	mailbox_chip_status(mailbox, chip, status);
	status->power_ma = power_ma;
}

void output_bus_status(struct output *output, size_t bus, struct bus_status *status)
{
	mailbox_bus_status(output->mailboxes[bus], status);
}
