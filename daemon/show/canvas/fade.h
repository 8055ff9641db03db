/* Fades of the picture and of the brightness, in steps that look equal. They only calculate. */
#pragma once

#include "daemon/show/canvas/canvas.h"

enum {
	FADE_LIGHTNESS_STEPS = 4096,
};

/* A zeroed one has ended. */
struct fade_time {
	uint64_t start_ms, end_ms;
};

/* The moment.ms of the next frame that the fade needs, or MOMENT_NEVER once it has ended. */
uint64_t fade_next_ms(struct fade_time time, uint64_t ms);

/* From the picture as it was, held still, to the canvas as it goes on. */
struct crossfade {
	struct fade_time time;
	uint8_t *from;
	double gamma; /* for which the tables were made */
	uint16_t lightness_by_value[UINT8_MAX + 1];
	uint8_t value_by_lightness[FADE_LIGHTNESS_STEPS];
};

/* Ends any fade, and makes room for the pixels of @canvas. @fade starts zeroed. */
void crossfade_fit(struct crossfade *fade, const struct canvas *canvas);
void crossfade_clear(struct crossfade *fade);
/* Before canvas_render(), while the canvas still has the old picture. */
void crossfade_start(struct crossfade *fade, struct canvas *canvas, double gamma,
		     struct fade_time time);
/*
 * After canvas_render(): mixes the old picture in. It leaves the place of each stream alone, and of
 * each layer that a program has written to since the start. Allocates nothing.
 */
void crossfade_apply(const struct crossfade *fade, struct canvas *canvas, uint64_t ms);

/* Brightness in percent. A zeroed one is dark. */
struct dimmer {
	struct fade_time time;
	double from, to;
};

/* Sets off from where it is at the start of @time. Does nothing if it is bound for @to already. */
void dimmer_aim(struct dimmer *dimmer, double to, struct fade_time time);
double dimmer_brightness(const struct dimmer *dimmer, uint64_t ms);
