#include "daemon/output/wall.h"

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

struct wall {
	const struct config *config;
	struct gamma_curve curve;
	double share;
	struct part *parts;
	struct chip_frame *frames, *previous;
};

struct rendering {
	struct wall *wall;
	const uint8_t *rgb;
	double brightness;
	const struct chip_tuning *tunings;
};

struct wall *wall_new(const struct config *config)
{
	struct wall *wall = memory_new(1, sizeof(*wall));

	wall->config = config;
	wall->share = 1;
	wall->parts = memory_new(config->chip_count, sizeof(*wall->parts));
	wall->frames = memory_new(config->chip_count, sizeof(*wall->frames));
	wall->previous = memory_new(config->chip_count, sizeof(*wall->previous));
	for (size_t chip = 0; chip < config->chip_count; chip++) {
		wall->parts[chip].levels.chip = &config->chips[chip];
		wall_set_override(wall, chip, NONE);
		wall_set_breathing(wall, chip, NULL);
	}
	return wall;
}

void wall_free(struct wall *wall)
{
	if (!wall)
		return;
	free(wall->previous);
	free(wall->frames);
	free(wall->parts);
	free(wall);
}

void wall_set_override(struct wall *wall, size_t chip, int value)
{
	assert(value >= NONE && value < PIXEL_VALUES);
	wall->parts[chip].override = value;
}

void wall_set_breathing(struct wall *wall, size_t chip, const struct breathing *breathing)
{
	int *peaks = wall->parts[chip].peaks;

	for (unsigned led = 0; led < BREATHING_MAX_LEDS; led++) {
		bool breathes = breathing && breathing->leds[led].segment_count > 0;

		peaks[led] = breathes ? (int)breathing_peak_level(&breathing->leds[led]) : NONE;
	}
}

static void render_chip(const struct rendering *rendering, size_t chip, double share)
{
	struct wall *wall = rendering->wall;
	const struct chip_tuning *tuning = &rendering->tunings[chip];
	const bool *fitted = wall->config->chips[chip].wiring.fitted;
	struct part *part = &wall->parts[chip];
	struct chip_frame *frame = &wall->frames[chip];

	levels_tune(&part->levels, &wall->curve, rendering->brightness * share, tuning->current_ma);
	if (part->override == NONE)
		levels_render(&part->levels, rendering->rgb, wall->config->width, frame);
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
	for (size_t chip = 0; chip < rendering->wall->config->chip_count; chip++)
		render_chip(rendering, chip, share);
}

static double draw(void *context, double share)
{
	const struct rendering *rendering = context;
	const struct wall *wall = rendering->wall;
	double ma = 0;

	render(rendering, share);
	for (size_t chip = 0; chip < wall->config->chip_count; chip++)
		ma += levels_power_ma(&wall->config->chips[chip].wiring, &wall->frames[chip]);
	return ma;
}

void wall_render(struct wall *wall, const uint8_t *rgb, const struct settings *settings,
		 const struct chip_tuning *tunings)
{
	struct rendering rendering = { wall, rgb, settings->brightness, tunings };
	struct chip_frame *spare = wall->previous;

	wall->previous = wall->frames;
	wall->frames = spare;
	gamma_curve_set(&wall->curve, settings->gamma);
	if (settings->on && settings->power_limit_ma > 0) {
		wall->share =
			power_find_share(settings->power_limit_ma, wall->share, draw, &rendering);
	} else {
		wall->share = 1;
		render(&rendering, 1);
	}
}

const struct chip_frame *wall_frames(const struct wall *wall)
{
	return wall->frames;
}

bool wall_changed(const struct wall *wall, const struct bus_config *bus)
{
	return memcmp(&wall->frames[bus->first_chip], &wall->previous[bus->first_chip],
		      bus->chip_count * sizeof(struct chip_frame)) != 0;
}

const struct levels *wall_levels(const struct wall *wall, size_t chip)
{
	return &wall->parts[chip].levels;
}

double wall_power_share(const struct wall *wall)
{
	return wall->share;
}
