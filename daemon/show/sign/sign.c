#include "daemon/show/sign/sign.h"

#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/content/text/fonts.h"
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

/* Removes what has had its time, and starts the next notification. Returns when to do so again. */
static uint64_t pass_time(struct sign *sign, struct moment now)
{
	const struct layer *behind = sign->canvas->messages[MESSAGE_BEHIND];
	const struct layer *in_front = sign->canvas->messages[MESSAGE_IN_FRONT];
	size_t queued = sign->notifications.count;

	if ((behind && behind->expires_ms <= now.ms) ||
	    (in_front && in_front->expires_ms <= now.ms))
		sign_fade(sign, FADE_MESSAGE);
	if (canvas_expire(sign->canvas, now)) {
		sign_follow_lent_brightness(sign);
		sign_notify(sign, SIGN_LAYERS, 0);
	}
	if (notifications_advance(&sign->notifications, sign->canvas, now,
				  sign_transition_ms(sign)))
		sign_fade(sign, FADE_NOTIFICATION);
	if (sign->notifications.count != queued)
		sign_notify(sign, SIGN_NOTIFICATIONS, 0);
	return values_expire(&sign->values, now);
}

static uint64_t earlier(uint64_t a_ms, uint64_t b_ms)
{
	return MIN(a_ms, b_ms);
}

static void render(struct sign *sign)
{
	struct moment now = moment_now();
	uint64_t next_ms = pass_time(sign, now);
	struct settings settings;

	sign_transitions_start(sign, now.ms);
	next_ms = earlier(next_ms, canvas_render(sign->canvas, now));
	next_ms = earlier(next_ms, notifications_next_ms(&sign->notifications, sign->canvas));
	next_ms = earlier(next_ms, sign_transitions_apply(sign, now.ms, &settings));
	next_ms = earlier(next_ms, sign_chips_blink(sign, now.ms));

	uv_idle_stop(&sign->render_soon);
	if (next_ms == MOMENT_NEVER) {
		uv_timer_stop(&sign->render_later);
	} else {
		uv_update_time(sign->render_later.loop);
		uv_timer_start(&sign->render_later, on_render_later,
			       next_ms > now.ms ? next_ms - now.ms : 1, 0);
	}
	output_show(sign->output, ++sign->counters.rendered, sign->canvas->rgb, &settings,
		    sign->tunings);
	sign_notify(sign, SIGN_RENDERED, 0);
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

static void on_shown(void *context, struct output_progress progress)
{
	struct sign *sign = context;

	sign->counters.exact = MAX(sign->counters.exact, progress.exact);
	if (progress.shown > sign->counters.shown) {
		sign->counters.shown = progress.shown;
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

static void on_glyphs_loaded(struct font_loader *loader)
{
	struct sign *sign = CONTAINER_OF(loader, struct sign, font_loader);

	sign_invalidate(sign);
	sign_notify(sign, SIGN_GLYPHS, 0);
}

/* A canvas comes with the configuration's layers, which were built before any icon was known. */
static void supply(struct sign *sign, struct canvas *canvas)
{
	canvas->values = &sign->values;
	canvas->icons = &sign->icons;
	fonts_use_loader(canvas->fonts, &sign->font_loader);
	for (size_t i = 0; i < sign->icons.count; i++)
		canvas_renew_icon(canvas, sign->icons.all[i].name, moment_now());
}

static void adopt(struct sign *sign, const struct config *config, struct hardware *hardware,
		  struct canvas *canvas)
{
	sign->config = config;
	sign->hardware = hardware;
	sign->canvas = canvas;
	sign_settings_init(sign);
	sign_transitions_reset(sign);
	sign_chips_init(sign);
}

struct sign *sign_new(uv_loop_t *loop, const struct config *config, struct hardware *hardware,
		      struct canvas *canvas, struct problem *problem)
{
	struct sign *sign = memory_new(1, sizeof(*sign));

	font_loader_init(&sign->font_loader, loop, on_glyphs_loaded);
	supply(sign, canvas);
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
	if (!sign->output) {
		sign_free(sign);
		return NULL;
	}
	output_start(sign->output, output_default_intervals);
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
	output_insist(output, sign->insisted_frame);
	supply(sign, canvas);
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
	notifications_clear(&sign->notifications, sign->canvas);
	values_clear(&sign->values);
	crossfade_clear(&sign->transitions.crossfade);
	fonts_use_loader(sign->canvas->fonts, NULL);
	canvas_free(sign->canvas);
	icons_clear(&sign->icons);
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

struct hardware *sign_hardware(const struct sign *sign)
{
	return sign->hardware;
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

const struct font_loader *sign_font_loader(const struct sign *sign)
{
	return &sign->font_loader;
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

uint64_t sign_insist_on_newest(struct sign *sign)
{
	sign->insisted_frame = sign_newest_frame(sign);
	output_insist(sign->output, sign->insisted_frame);
	return sign->insisted_frame;
}
