#include <string.h>

#include "daemon/content/effects/effect.h"

/* Each rhythm starts at its brightest, so that an alert shows at once. */

static uint32_t breathe(uint64_t ms)
{
	return 24 + wave(phase_at(ms, 4000) + TURN / 2) * 232 / 65536;
}

static uint32_t heartbeat(uint64_t ms)
{
	uint32_t phase = phase_at(ms + 150, 1200);

	if (phase < TURN / 4)
		return wave(phase * 4) >> 8;
	return phase < TURN * 7 / 12 ? wave((phase - TURN / 4) * 3) * 3 >> 10 : 0;
}

static uint32_t blink(uint64_t ms)
{
	return ms % 1000 < 500 ? 255 : 0;
}

static void pulse_shade(struct stage *stage, uint8_t *levels)
{
	static uint32_t (*const rhythms[])(uint64_t ms) = {
		[RHYTHM_BREATHE] = breathe,
		[RHYTHM_HEARTBEAT] = heartbeat,
		[RHYTHM_BLINK] = blink,
	};

	memset(levels, (int)rhythms[stage->options.rhythm](stage->ms),
	       (size_t)stage->width * (size_t)stage->height);
}

const struct effect pulse_effect = {
	"pulse",
	"Pulse",
	"One colour that breathes, beats or blinks.",
	OPTION_SPEED | OPTION_COLOR | OPTION_RHYTHM,
	{ .speed = 1, .color = { 255, 192, 96, 255 }, .rhythm = RHYTHM_BREATHE },
	.shade = pulse_shade,
};
