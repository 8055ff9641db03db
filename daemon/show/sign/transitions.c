/* When the sign fades, and for how long. */
#include <sys/param.h>

#include "daemon/show/sign/internal.h"

enum {
	NOT_ASKED = -1,
};

void sign_transitions_reset(struct sign *sign)
{
	crossfade_fit(&sign->transitions.crossfade, sign->canvas);
	sign->transitions.dimmer = (struct dimmer){ 0 };
	sign->transitions.asked_ms = 0;
}

void sign_fade(struct sign *sign, enum fade_cause cause)
{
	sign->transitions.cause = MAX(sign->transitions.cause, cause);
	sign_invalidate(sign);
}

void sign_set_next_transition(struct sign *sign, int ms)
{
	sign->transitions.asked_ms = ms;
	sign_invalidate(sign);
}

unsigned sign_transition_ms(const struct sign *sign)
{
	int asked_ms = sign->transitions.asked_ms;

	return (unsigned)(asked_ms == NOT_ASKED ? sign->settings.transition_ms : asked_ms);
}

/* The old picture is held still, so a fade for a change that is covered would blur a scroll. */
static bool has_cause_in_sight(const struct sign *sign)
{
	enum fade_cause cause = sign->transitions.cause;

	if (cause == FADE_CONTENT && sign->transitions.asked_ms > 0)
		cause = FADE_MESSAGE;
	if (sign->canvas->notification)
		return cause >= FADE_NOTIFICATION;
	return cause >= (canvas_top_message(sign->canvas) ? FADE_MESSAGE : FADE_SCENE);
}

void sign_transitions_start(struct sign *sign, uint64_t now_ms)
{
	struct transitions *transitions = &sign->transitions;
	struct fade_time time = { now_ms, now_ms + sign_transition_ms(sign) };
	bool is_woken = notifications_wake(&sign->notifications);
	double brightness = sign->settings.on ? sign->settings.brightness : 0;

	/* A fade into or out of a dark sign would give a glimpse of what it keeps dark. */
	if (is_woken)
		brightness = sign->lit_brightness;
	else if (transitions->was_woken && brightness == 0)
		time.end_ms = now_ms;

	bool is_dark = dimmer_brightness(&transitions->dimmer, now_ms) == 0;

	if (has_cause_in_sight(sign))
		crossfade_start(&transitions->crossfade, sign->canvas, sign->settings.gamma,
				is_dark ? (struct fade_time){ 0 } : time);
	dimmer_aim(&transitions->dimmer, brightness, time);
	transitions->was_woken = is_woken;
	transitions->cause = FADE_NONE;
	transitions->asked_ms = NOT_ASKED;
}

uint64_t sign_transitions_apply(struct sign *sign, uint64_t now_ms, struct settings *settings)
{
	struct transitions *transitions = &sign->transitions;
	uint64_t picture_ms = fade_next_ms(transitions->crossfade.time, now_ms);
	uint64_t light_ms = fade_next_ms(transitions->dimmer.time, now_ms);

	crossfade_apply(&transitions->crossfade, sign->canvas, now_ms);
	*settings = sign->settings;
	settings->on |= transitions->was_woken || light_ms != MOMENT_NEVER;
	if (settings->on)
		settings->brightness = dimmer_brightness(&transitions->dimmer, now_ms);
	transitions->rendered_ms = now_ms;
	return MIN(picture_ms, light_ms);
}

static uint64_t end_ms(const struct transitions *transitions)
{
	return MAX(transitions->crossfade.time.end_ms, transitions->dimmer.time.end_ms);
}

uint64_t sign_fade_end_ms(struct sign *sign)
{
	/* A fade only starts with its first frame. */
	if (sign_transition_ms(sign) > 0)
		sign_pixels(sign);
	return end_ms(&sign->transitions);
}

bool sign_has_faded(const struct sign *sign, uint64_t until_ms)
{
	return sign->transitions.rendered_ms >= MIN(until_ms, end_ms(&sign->transitions));
}
