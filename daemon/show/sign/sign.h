/*
 * The running sign: its settings and layers, and the frames that follow from them. All of it runs
 * on the loop. Changes made in one turn of the loop become one frame. The sign alone does not
 * keep the loop running.
 */
#pragma once

#include <sys/queue.h>

#include "daemon/content/live/values.h"
#include "daemon/content/text/loader.h"
#include "daemon/output/output.h"
#include "daemon/show/canvas/notifications.h"
#include "daemon/show/sign/decoder.h"

enum sign_event {
	SIGN_RENDERED, /* the canvas has been drawn again */
	SIGN_SHOWN,    /* the LEDs may look different, and sign_counters() may have risen */
	SIGN_SETTINGS,
	SIGN_LAYERS,    /* which there are or what they are, but not their pixels */
	SIGN_CHIP,      /* one chip's state, settings or notes */
	SIGN_INTERRUPT, /* one chip's breathing has ended */
	SIGN_SCENES,
	SIGN_PLAYLIST,
	SIGN_SCHEDULE,
	SIGN_NOTIFICATIONS,
	SIGN_GLYPHS,   /* the font loader has ended a job */
	SIGN_RELOADED, /* the chips and the canvas's size may be others */
};

struct sign_observer {
	/* @chip goes with SIGN_CHIP and SIGN_INTERRUPT. May remove only this observer. */
	void (*notify)(struct sign_observer *observer, enum sign_event event, size_t chip);
	LIST_ENTRY(sign_observer) link;
};

/* Adds a key to the sign's status, for a part that the sign knows nothing of. */
struct sign_reporter {
	const char *key;
	json_t *(*describe)(void *context);
	void *context;
	LIST_ENTRY(sign_reporter) link;
};

/* Frames are numbered from 1 as they are rendered. */
struct sign_counters {
	uint64_t received; /* updates of layers, from any sender */
	uint64_t rendered;
	uint64_t shown, exact; /* as in struct output_progress */
	double shown_per_second;
	uint64_t started_ms;
};

enum {
	SIGN_IDENTIFY_MS = 3000,
};

/* What has changed. Of several, the last in this list counts. */
enum fade_cause {
	FADE_NONE,
	FADE_CONTENT, /* of a layer or a value, which fades only if a request asks for that */
	FADE_SCENE,
	FADE_MESSAGE,
	FADE_NOTIFICATION,
};

struct simulated_faults {
	bool unplugged, stalled;
	struct chip_led_faults leds;
};

/* What was last asked of a chip, or found out about it. */
struct chip_notes {
	json_t *breathing, *test; /* as the API answered, or NULL */
	struct simulated_faults simulated;
};

struct sign;

/* Starts showing @canvas, which it takes over. @config and @hardware must outlive the sign. */
struct sign *sign_new(uv_loop_t *loop, const struct config *config, struct hardware *hardware,
		      struct canvas *canvas, struct problem *problem);
/* The step of a reload that can fail. The result goes to sign_reconfigure(), or output_free(). */
struct output *sign_prepare_output(struct sign *sign, const struct config *config,
				   struct hardware *hardware, struct problem *problem);
/*
 * Goes on with another configuration and its settings. Takes over @output, and @canvas, to which it
 * moves the layers. The old configuration and hardware may then be freed. It tells no observer.
 */
void sign_reconfigure(struct sign *sign, const struct config *config, struct hardware *hardware,
		      struct canvas *canvas, struct output *output);
/* Darkens the LEDs. The loop must run once more. Takes NULL. */
void sign_free(struct sign *sign);

void sign_observe(struct sign *sign, struct sign_observer *observer);
void sign_unobserve(struct sign_observer *observer);
/* Tells the observers. What is built on the sign raises its events through this too. */
void sign_notify(struct sign *sign, enum sign_event event, size_t chip);

void sign_add_reporter(struct sign *sign, struct sign_reporter *reporter);
void sign_remove_reporter(struct sign_reporter *reporter);
/* Sets each reporter's key in @status. */
void sign_collect_reports(const struct sign *sign, json_t *status);

uv_loop_t *sign_loop(const struct sign *sign);
const struct config *sign_config(const struct sign *sign);
struct hardware *sign_hardware(const struct sign *sign);
struct output *sign_output(const struct sign *sign);
struct budget *sign_budget(struct sign *sign);
struct decoder *sign_decoder(struct sign *sign);
const struct font_loader *sign_font_loader(const struct sign *sign);
bool sign_is_simulated(const struct sign *sign);
struct sign_counters sign_counters(const struct sign *sign);

const struct settings *sign_settings(const struct sign *sign);
/* Another brightness than the present one becomes the sign's own, and ends a loan. */
void sign_set_settings(struct sign *sign, const struct settings *settings);
/* Goes back to the configuration's, and ends a loan. */
void sign_reset_settings(struct sign *sign);
/* The last brightness that was not 0. */
double sign_lit_brightness(const struct sign *sign);
/* Has the sign take @brightness in the place of its own, once no message is up. NAN ends that. */
void sign_lend_brightness(struct sign *sign, double brightness);
/* Makes the lent brightness, if any, its own. */
void sign_keep_lent_brightness(struct sign *sign);
/* The settings as they would be without a loan, which is how they are stored. */
struct settings sign_own_settings(const struct sign *sign);

/* Has the next frame begin a fade from the last, unless what has changed is covered. */
void sign_fade(struct sign *sign, enum fade_cause cause);
/* Has the changes in the next frame fade for @ms, whatever they are and whatever the setting is. */
void sign_set_next_transition(struct sign *sign, int ms);
/* The moment.ms at which the fades that follow from every change so far end. It may have passed. */
uint64_t sign_fade_end_ms(struct sign *sign);
/* Whether the frame rendered last is from @until_ms or later, or has no fade under way. */
bool sign_has_faded(const struct sign *sign, uint64_t until_ms);

const struct chip_tuning *sign_tuning(const struct sign *sign, size_t chip);
void sign_set_tuning(struct sign *sign, size_t chip, const struct chip_tuning *tuning);
const struct chip_notes *sign_chip_notes(const struct sign *sign, size_t chip);
/* As output_set_breathing(). These two take over the JSON, for the notes. */
void sign_set_breathing(struct sign *sign, size_t chip, const struct breathing *breathing,
			json_t *description);
void sign_note_test(struct sign *sign, size_t chip, json_t *result);
/* Blinks the chip for SIGN_IDENTIFY_MS. */
void sign_identify(struct sign *sign, size_t chip);
/* Only if sign_is_simulated(). A reset is a dip in the chip's supply, of which nobody is told. */
void sign_simulate_faults(struct sign *sign, size_t chip, const struct simulated_faults *faults);
void sign_simulate_reset(struct sign *sign, size_t chip);

/* Its layers change only through the functions below, and its pixels may lag: see sign_pixels(). */
const struct canvas *sign_canvas(const struct sign *sign);
/* As canvas_put(). A layer also takes the place of a message of its name. */
void sign_put_layer(struct sign *sign, struct layer *layer);
/* As stack_put_up(). It also takes the place of a namesake that a program has placed. */
void sign_put_up(struct sign *sign, struct layer *message);
/* @layer may be a message. */
void sign_remove_layer(struct sign *sign, struct layer *layer);
/* As canvas_merge(). */
void sign_merge_layers(struct sign *sign, struct canvas *others, const struct layer_list *list);
/* Parts @layer from its stream, so that it stays as an ordinary layer. */
void sign_release_layer(struct sign *sign, struct layer *layer);
/* Says that the content of @layer is new. */
void sign_touch_layer(struct sign *sign, struct layer *layer);

const struct icons *sign_icons(const struct sign *sign);
/* As icons_set(). The layers that have that icon follow. */
void sign_set_icon(struct sign *sign, const char *name, struct picture *picture);

const struct notifications *sign_notifications(const struct sign *sign);
/* As notifications_add(). */
bool sign_add_notification(struct sign *sign, struct notification *notification,
			   struct problem *problem);
void sign_remove_notification(struct sign *sign, size_t index);
void sign_clear_notifications(struct sign *sign);

const struct values *sign_values(const struct sign *sign);
/* As values_set(). */
bool sign_set_value(struct sign *sign, const char *name, const struct reading *reading,
		    struct problem *problem);
void sign_remove_value(struct sign *sign, const char *name);
void sign_clear_values(struct sign *sign);

/* The canvas as RGB, with every change so far. */
const uint8_t *sign_pixels(struct sign *sign);
/* The number of the frame that has, or will have, every change so far. */
uint64_t sign_newest_frame(const struct sign *sign);
/* As sign_newest_frame(), for someone who waits until it is exact: none of it is put off. */
uint64_t sign_insist_on_newest(struct sign *sign);
