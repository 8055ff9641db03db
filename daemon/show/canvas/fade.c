#include "daemon/show/canvas/fade.h"

#include <math.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/show/canvas/stack.h"

/* CIE lightness is a cube root of the light, but a straight line below this. */
#define DARK_LIGHTNESS 0.08
#define DARK_SLOPE (24389.0 / 2700)

enum {
	FRAME_MS = 20, /* as the effects', so that both need the same frames */
	WHOLE = 1024,
};

/* Both run from 0 to 1. */
static double lightness_of(double light)
{
	return light * DARK_SLOPE > DARK_LIGHTNESS ? 1.16 * cbrt(light) - 0.16 : light * DARK_SLOPE;
}

static double light_of(double lightness)
{
	return lightness > DARK_LIGHTNESS ? pow((lightness + 0.16) / 1.16, 3)
					  : lightness / DARK_SLOPE;
}

/* Only before the end. */
static double progress(struct fade_time time, uint64_t ms)
{
	return (double)(ms - time.start_ms) / (double)(time.end_ms - time.start_ms);
}

uint64_t fade_next_ms(struct fade_time time, uint64_t ms)
{
	return ms < time.end_ms ? MIN((ms / FRAME_MS + 1) * FRAME_MS, time.end_ms) : MOMENT_NEVER;
}

void crossfade_fit(struct crossfade *fade, const struct canvas *canvas)
{
	fade->time = (struct fade_time){ 0 };
	fade->from = memory_resize(fade->from, canvas_bytes(canvas), 1);
}

void crossfade_clear(struct crossfade *fade)
{
	free(fade->from);
}

static void make_tables(struct crossfade *fade, double gamma)
{
	const double top = FADE_LIGHTNESS_STEPS - 1;

	fade->gamma = gamma;
	for (int value = 0; value <= UINT8_MAX; value++)
		fade->lightness_by_value[value] =
			(uint16_t)lround(top * lightness_of(pow(value / 255.0, gamma)));
	for (int step = 0; step < FADE_LIGHTNESS_STEPS; step++)
		fade->value_by_lightness[step] =
			(uint8_t)lround(255 * pow(light_of(step / top), 1 / gamma));
}

void crossfade_start(struct crossfade *fade, struct canvas *canvas, double gamma,
		     struct fade_time time)
{
	fade->time = time;
	if (time.end_ms == time.start_ms)
		return;
	if (fade->gamma != gamma)
		make_tables(fade, gamma);
	memcpy(fade->from, canvas->rgb, canvas_bytes(canvas));
	for (size_t i = 0; i < canvas->layer_count; i++)
		canvas->layers[i]->is_written_to = false;
}

static uint8_t mix(const struct crossfade *fade, uint8_t from, uint8_t to, unsigned share)
{
	unsigned sum = fade->lightness_by_value[from] * (WHOLE - share) +
		       fade->lightness_by_value[to] * share;
	uint8_t value = fade->value_by_lightness[(sum + WHOLE / 2) / WHOLE];

	/* The darkest values share a lightness, so the table alone could overshoot. */
	return MIN(MAX(value, MIN(from, to)), MAX(from, to));
}

static size_t list_live_areas(const struct canvas *canvas, struct area areas[LIMIT_LAYERS])
{
	size_t count = 0;

	for (size_t i = 0; i < canvas->layer_count && !canvas->notification; i++) {
		const struct layer *layer = canvas->layers[i];

		if ((layer->feed.stream || layer->is_written_to) && stack_shows(canvas, layer))
			areas[count++] = canvas_area_of(canvas, layer);
	}
	return count;
}

static bool is_in_any(const struct area *areas, size_t count, int x, int y)
{
	for (const struct area *area = areas; area < areas + count; area++) {
		if (x >= area->left && x < area->right && y >= area->top && y < area->bottom)
			return true;
	}
	return false;
}

void crossfade_apply(const struct crossfade *fade, struct canvas *canvas, uint64_t ms)
{
	if (ms >= fade->time.end_ms)
		return;

	unsigned share = (unsigned)lround(progress(fade->time, ms) * WHOLE);
	struct area live[LIMIT_LAYERS];
	size_t live_count = list_live_areas(canvas, live), at = 0;

	for (int y = 0; y < canvas->height; y++) {
		for (int x = 0; x < canvas->width; x++, at += PIXEL_RGB) {
			if (is_in_any(live, live_count, x, y))
				continue;
			for (size_t i = at; i < at + PIXEL_RGB; i++)
				canvas->rgb[i] = mix(fade, fade->from[i], canvas->rgb[i], share);
		}
	}
}

void dimmer_aim(struct dimmer *dimmer, double to, struct fade_time time)
{
	if (to != dimmer->to)
		*dimmer = (struct dimmer){ time, dimmer_brightness(dimmer, time.start_ms), to };
}

double dimmer_brightness(const struct dimmer *dimmer, uint64_t ms)
{
	if (ms >= dimmer->time.end_ms)
		return dimmer->to;

	double from = lightness_of(dimmer->from / 100), to = lightness_of(dimmer->to / 100);

	return fmin(100 * light_of(from + (to - from) * progress(dimmer->time, ms)), 100);
}
