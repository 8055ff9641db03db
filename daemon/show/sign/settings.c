/* The sign's settings, and the brightness that a playlist's scene lends it. */
#include <math.h>

#include "daemon/show/sign/internal.h"

static void adopt_settings(struct sign *sign, const struct settings *settings)
{
	sign->settings = *settings;
	sign->canvas->mono = settings->mono;
	if (settings->brightness > 0)
		sign->lit_brightness = settings->brightness;
}

void sign_settings_init(struct sign *sign)
{
	sign->lit_brightness = 100;
	sign->own_brightness = sign->config->settings.brightness;
	sign->lent_brightness = NAN;
	adopt_settings(sign, &sign->config->settings);
}

static void change_settings(struct sign *sign, const struct settings *settings)
{
	adopt_settings(sign, settings);
	sign_invalidate(sign);
	sign_notify(sign, SIGN_SETTINGS, 0);
}

const struct settings *sign_settings(const struct sign *sign)
{
	return &sign->settings;
}

struct settings sign_own_settings(const struct sign *sign)
{
	struct settings settings = sign->settings;

	settings.brightness = sign->own_brightness;
	return settings;
}

double sign_lit_brightness(const struct sign *sign)
{
	return sign->lit_brightness;
}

void sign_set_settings(struct sign *sign, const struct settings *settings)
{
	if (settings->brightness != sign->settings.brightness) {
		sign->own_brightness = settings->brightness;
		sign->lent_brightness = NAN;
	}
	change_settings(sign, settings);
}

void sign_reset_settings(struct sign *sign)
{
	sign_settings_init(sign);
	change_settings(sign, &sign->config->settings);
}

void sign_follow_lent_brightness(struct sign *sign)
{
	struct settings settings = sign_own_settings(sign);

	if (!isnan(sign->lent_brightness))
		settings.brightness = sign->lent_brightness;
	/* A message would pulse with the turns of a playlist that nobody sees. */
	if (settings.brightness != sign->settings.brightness && !canvas_top_message(sign->canvas))
		change_settings(sign, &settings);
}

void sign_lend_brightness(struct sign *sign, double brightness)
{
	sign->lent_brightness = brightness;
	sign_follow_lent_brightness(sign);
}

void sign_keep_lent_brightness(struct sign *sign)
{
	if (isnan(sign->lent_brightness))
		return;
	sign->own_brightness = sign->lent_brightness;
	sign_lend_brightness(sign, NAN);
	sign_notify(sign, SIGN_SETTINGS, 0);
}
