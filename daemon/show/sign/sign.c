#include "daemon/show/sign/sign.h"

#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/show/canvas/move.h"
#include "daemon/show/sign/internal.h"

void sign_notify(struct sign *sign, enum sign_event event, size_t chip)
{
	struct sign_observer *observer = LIST_FIRST(&sign->observers);

	while (observer) {
		struct sign_observer *next = LIST_NEXT(observer, link);

		observer->notify(observer, event, chip);
		observer = next;
	}
}

static void on_render_later(uv_timer_t *timer);

static void render(struct sign *sign)
{
	struct moment now = moment_now();
	bool expired = canvas_expire(sign->canvas, now);
	uint64_t redraw_ms = canvas_render(sign->canvas, now);
	uint64_t blink_ms = sign_chips_blink(sign, now.ms);
	uint64_t next_ms = MIN(redraw_ms, blink_ms);

	uv_idle_stop(&sign->render_soon);
	if (next_ms == MOMENT_NEVER) {
		uv_timer_stop(&sign->render_later);
	} else {
		uv_update_time(sign->render_later.loop);
		uv_timer_start(&sign->render_later, on_render_later,
			       next_ms > now.ms ? next_ms - now.ms : 1, 0);
	}
	output_show(sign->output, ++sign->counters.rendered, sign->canvas->rgb, &sign->settings,
		    sign->tunings);
	sign_notify(sign, SIGN_RENDERED, 0);
	if (expired)
		sign_notify(sign, SIGN_LAYERS, 0);
}

static void on_render_later(uv_timer_t *timer)
{
	render(timer->data);
}

static void on_render_soon(uv_idle_t *idle)
{
	render(idle->data);
}

void sign_invalidate(struct sign *sign)
{
	uv_idle_start(&sign->render_soon, on_render_soon);
}

static bool is_stale(const struct sign *sign)
{
	return uv_is_active((const uv_handle_t *)&sign->render_soon);
}

static void on_shown(void *context, uint64_t serial)
{
	struct sign *sign = context;

	if (serial > sign->counters.shown) {
		sign->counters.shown = serial;
		rate_count(&sign->shown, moment_now().ms);
	}
	sign_notify(sign, SIGN_SHOWN, 0);
}

static void on_chip_changed(void *context, size_t chip)
{
	sign_notify(context, SIGN_CHIP, chip);
	sign_notify(context, SIGN_SHOWN, 0);
}

static void on_rewritten(void *context)
{
	sign_notify(context, SIGN_SHOWN, 0);
}

static void on_interrupted(void *context, size_t chip)
{
	sign_notify(context, SIGN_INTERRUPT, chip);
}

struct output *sign_prepare_output(struct sign *sign, const struct config *config,
				   struct hardware *hardware, struct problem *problem)
{
	struct output_listener listener = {
		.shown = on_shown,
		.chip_changed = on_chip_changed,
		.rewritten = on_rewritten,
		.interrupted = on_interrupted,
		.context = sign,
	};

	return output_prepare(sign_loop(sign), config, hardware, listener, problem);
}

static void adopt(struct sign *sign, const struct config *config, struct hardware *hardware,
		  struct canvas *canvas)
{
	sign->config = config;
	sign->hardware = hardware;
	sign->canvas = canvas;
	sign->settings = config->settings;
	sign_chips_init(sign);
}

struct sign *sign_new(uv_loop_t *loop, const struct config *config, struct hardware *hardware,
		      struct canvas *canvas, struct problem *problem)
{
	struct sign *sign = memory_new(1, sizeof(*sign));

	adopt(sign, config, hardware, canvas);
	decoder_init(&sign->decoder, loop, &sign->budget);
	sign->counters.started_ms = moment_now().ms;

	uv_idle_init(loop, &sign->render_soon);
	uv_timer_init(loop, &sign->render_later);
	sign->render_soon.data = sign->render_later.data = sign;
	sign->open_handles = 2;
	uv_unref((uv_handle_t *)&sign->render_soon);
	uv_unref((uv_handle_t *)&sign->render_later);

	sign->output = sign_prepare_output(sign, config, hardware, problem);
	if (sign->output)
		output_start(sign->output, output_default_intervals);
	if (!sign->output || !output_has_a_bus(sign->output, problem)) {
		sign_free(sign);
		return NULL;
	}
	sign_invalidate(sign);
	return sign;
}

void sign_reconfigure(struct sign *sign, const struct config *config, struct hardware *hardware,
		      struct canvas *canvas, struct output *output)
{
	const struct config *before = sign->config;
	struct sign_chip *chips = sign->chips;

	/* The old output has the buses and lines that the new one wants. */
	output_free(sign->output);
	sign->output = output;
	output_start(output, output_default_intervals);
	canvas_move_layers(sign->canvas, canvas, moment_now());
	canvas_free(sign->canvas);
	adopt(sign, config, hardware, canvas);
	sign_chips_inherit(sign, chips, before);
	sign_chips_release(chips, before);
	sign_invalidate(sign);
}

static void on_handle_closed(uv_handle_t *handle)
{
	struct sign *sign = handle->data;

	if (--sign->open_handles == 0)
		free(sign);
}

void sign_free(struct sign *sign)
{
	if (!sign)
		return;
	output_free(sign->output);
	canvas_free(sign->canvas);
	sign_chips_release(sign->chips, sign->config);
	free(sign->tunings);
	uv_close((uv_handle_t *)&sign->render_soon, on_handle_closed);
	uv_close((uv_handle_t *)&sign->render_later, on_handle_closed);
}

void sign_observe(struct sign *sign, struct sign_observer *observer)
{
	LIST_INSERT_HEAD(&sign->observers, observer, link);
}

void sign_unobserve(struct sign_observer *observer)
{
	LIST_REMOVE(observer, link);
}

void sign_add_reporter(struct sign *sign, struct sign_reporter *reporter)
{
	LIST_INSERT_HEAD(&sign->reporters, reporter, link);
}

void sign_remove_reporter(struct sign_reporter *reporter)
{
	LIST_REMOVE(reporter, link);
}

void sign_collect_reports(const struct sign *sign, json_t *status)
{
	const struct sign_reporter *reporter;

	LIST_FOREACH(reporter, &sign->reporters, link)
		json_object_set_new(status, reporter->key, reporter->describe(reporter->context));
}

uv_loop_t *sign_loop(const struct sign *sign)
{
	return sign->render_later.loop;
}

const struct config *sign_config(const struct sign *sign)
{
	return sign->config;
}

struct output *sign_output(const struct sign *sign)
{
	return sign->output;
}

struct budget *sign_budget(struct sign *sign)
{
	return &sign->budget;
}

struct decoder *sign_decoder(struct sign *sign)
{
	return &sign->decoder;
}

bool sign_is_simulated(const struct sign *sign)
{
	return sign->hardware->ops->measure != NULL;
}

struct sign_counters sign_counters(const struct sign *sign)
{
	struct sign_counters counters = sign->counters;

	counters.shown_per_second = rate_per_second(&sign->shown, moment_now().ms);
	return counters;
}

const struct settings *sign_settings(const struct sign *sign)
{
	return &sign->settings;
}

void sign_set_settings(struct sign *sign, const struct settings *settings)
{
	sign->settings = *settings;
	sign_invalidate(sign);
	sign_notify(sign, SIGN_SETTINGS, 0);
}

const uint8_t *sign_pixels(struct sign *sign)
{
	if (is_stale(sign))
		render(sign);
	return sign->canvas->rgb;
}

uint64_t sign_newest_frame(const struct sign *sign)
{
	return sign->counters.rendered + is_stale(sign);
}
