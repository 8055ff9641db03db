/* What the sign's own files share. */
#pragma once

#include "daemon/show/canvas/fade.h"
#include "daemon/show/sign/sign.h"

struct sign_chip {
	struct chip_notes notes;
	struct breathing *programs; /* what notes.breathing describes */
	uint64_t identify_until_ms; /* 0 unless it is blinking */
};

struct transitions {
	struct crossfade crossfade;
	struct dimmer dimmer;
	uint64_t rendered_ms;
	bool was_woken; /* by a notification, in that frame */

	/* Of the changes that are not rendered yet. */
	enum fade_cause cause;
	int asked_ms; /* or -1 */
};

struct sign {
	const struct config *config;
	struct hardware *hardware;
	struct canvas *canvas;
	struct output *output;
	struct settings settings;
	double own_brightness, lit_brightness;
	double lent_brightness; /* or NAN */
	struct transitions transitions;
	struct notifications notifications;
	struct values values;
	struct icons icons;
	struct budget budget;
	struct decoder decoder;
	struct font_loader font_loader;

	/* By chip. */
	struct chip_tuning *tunings;
	struct sign_chip *chips;

	uv_idle_t render_soon; /* active while a change is not rendered yet */
	uv_timer_t render_later;
	int open_handles;

	struct sign_counters counters;
	uint64_t insisted_frame;
	struct rate shown;
	LIST_HEAD(, sign_observer) observers;
	LIST_HEAD(, sign_reporter) reporters;
};

/* Has a frame rendered before the loop next sleeps. */
void sign_invalidate(struct sign *sign);

/* Takes the configuration's settings, and tells nobody. */
void sign_settings_init(struct sign *sign);
/* For when a message has gone. */
void sign_follow_lent_brightness(struct sign *sign);

/* For a new canvas: its first frame comes with no fade. */
void sign_transitions_reset(struct sign *sign);
/* How long a fade takes that starts with the next frame. */
unsigned sign_transition_ms(const struct sign *sign);
/* Before the canvas is rendered: starts the fades that the changes call for. */
void sign_transitions_start(struct sign *sign, uint64_t now_ms);
/* Afterwards: fades the canvas, and gives the frame's @settings. Returns when to render again. */
uint64_t sign_transitions_apply(struct sign *sign, uint64_t now_ms, struct settings *settings);

void sign_chips_init(struct sign *sign);
/* Frees @chips, which were made for @config. */
void sign_chips_release(struct sign_chip *chips, const struct config *config);
/* Has the chips whose configuration is as it was in @before go on breathing. */
void sign_chips_inherit(struct sign *sign, const struct sign_chip *chips,
			const struct config *before);
/* Before each frame: blinks the chips that are to be identified. Returns when to do so again. */
uint64_t sign_chips_blink(struct sign *sign, uint64_t now_ms);
