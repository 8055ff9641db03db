#include "daemon/output/picture.h"

#include <assert.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/output/power.h"

enum {
	NONE = -1,
};

/* One chip's. */
struct part {
	struct levels levels;
	int override;
	int peaks[BREATHING_MAX_LEDS];
};

struct picture {
	const struct config *config;
	struct gamma_curve curve;
	double share;
	struct part *parts;
	struct chip_frame *frames, *previous;
};

struct rendering {
	struct picture *picture;
	const uint8_t *rgb;
	double brightness;
	const struct chip_tuning *tunings;
};

struct picture *picture_new(const struct config *config)
{
	struct picture *picture = memory_new(1, sizeof(*picture));

	picture->config = config;
	picture->share = 1;
	picture->parts = memory_new(config->chip_count, sizeof(*picture->parts));
	picture->frames = memory_new(config->chip_count, sizeof(*picture->frames));
	picture->previous = memory_new(config->chip_count, sizeof(*picture->previous));
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		picture->parts[chip].levels.chip = &config->chips[chip];
		picture_set_override(picture, chip, NONE);
		picture_set_breathing(picture, chip, NULL);
	}
	return picture;
}

void picture_free(struct picture *picture)
{
	if (!picture)
		return;
	free(picture->previous);
	free(picture->frames);
	free(picture->parts);
	free(picture);
}

void picture_set_override(struct picture *picture, size_t chip, int value)
{
	assert(value >= NONE && value < PIXEL_VALUES);
	picture->parts[chip].override = value;
}

void picture_set_breathing(struct picture *picture, size_t chip, const struct breathing *breathing)
{
	int *peaks = picture->parts[chip].peaks;

	for (unsigned led = 0; led < BREATHING_MAX_LEDS; led++) {
		bool breathes = breathing && breathing->leds[led].segment_count > 0;

		peaks[led] = breathes ? (int)breathing_peak_level(&breathing->leds[led]) : NONE;
	}
}

static void render_chip(const struct rendering *rendering, size_t chip, double share)
{
	struct picture *picture = rendering->picture;
	const struct chip_tuning *tuning = &rendering->tunings[chip];
	const bool *fitted = picture->config->chips[chip].wiring.fitted;
	struct part *part = &picture->parts[chip];
	struct chip_frame *frame = &picture->frames[chip];

	levels_tune(&part->levels, &picture->curve, rendering->brightness * share,
		    tuning->current_ma);
	if (part->override == NONE)
		levels_render(&part->levels, rendering->rgb, picture->config->width, frame);
	else
		levels_fill(&part->levels, (uint8_t)part->override, frame);
	for (unsigned led = 0; led < BREATHING_MAX_LEDS; led++) {
		if (part->peaks[led] != NONE && fitted[led])
			frame->levels[led] = (uint8_t)part->peaks[led];
	}
	frame->settings = tuning->settings;
}

static void render(const struct rendering *rendering, double share)
{
	for (size_t chip = 0; chip < rendering->picture->config->chip_count; chip++)
		render_chip(rendering, chip, share);
}

static double draw(void *context, double share)
{
	const struct rendering *rendering = context;
	const struct picture *picture = rendering->picture;
	double ma = 0;

	render(rendering, share);
	for (size_t chip = 0; chip < picture->config->chip_count; chip++)
		ma += levels_power_ma(&picture->config->chips[chip].wiring, &picture->frames[chip]);
	return ma;
}

void picture_render(struct picture *picture, const uint8_t *rgb, const struct settings *settings,
		    const struct chip_tuning *tunings)
{
	struct rendering rendering = { picture, rgb, settings->brightness, tunings };
	struct chip_frame *spare = picture->previous;

	picture->previous = picture->frames;
	picture->frames = spare;
	gamma_curve_set(&picture->curve, settings->gamma);
	if (settings->on && settings->power_limit_ma > 0) {
		picture->share = power_find_share(settings->power_limit_ma, picture->share, draw,
						  &rendering);
	} else {
		picture->share = 1;
		render(&rendering, 1);
	}
}

const struct chip_frame *picture_frames(const struct picture *picture)
{
	return picture->frames;
}

bool picture_changed(const struct picture *picture, const struct bus_config *bus)
{
	return memcmp(&picture->frames[bus->first_chip], &picture->previous[bus->first_chip],
		      bus->chip_count * sizeof(struct chip_frame)) != 0;
}

const struct levels *picture_levels(const struct picture *picture, size_t chip)
{
	return &picture->parts[chip].levels;
}

double picture_power_share(const struct picture *picture)
{
	return picture->share;
}
