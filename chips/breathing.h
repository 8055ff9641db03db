/* Programs for a breathing engine, and how ramps in levels and milliseconds become them. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	BREATHING_MAX_LEDS = 54,
	BREATHING_MAX_SEGMENTS = 16,
	BREATHING_MAX_LEVEL = 124,
	BREATHING_LEVEL_STEP = 4, /* segments start and end on its multiples */
	BREATHING_MAX_REPEAT = 7,
	BREATHING_MAX_RAMP_MS = 128000, /* the longest that one segment can last */
};

/* What a user asks for. */
struct breathing_ramp {
	unsigned from, to, ms;
};

/* What the chip can do: it shows each level from @from to @to, @jump apart, for @step_ms. */
struct breathing_segment {
	uint8_t from, to, jump;
	uint8_t ramp; /* the index of the ramp that it is part of */
	uint16_t step_ms;
};

struct breathing_program {
	uint8_t segment_count; /* 0: the LED shows the frame */
	uint8_t repeat;        /* how often it plays; 0 is for ever */
	struct breathing_segment segments[BREATHING_MAX_SEGMENTS];
};

struct breathing {
	struct breathing_program leds[BREATHING_MAX_LEDS]; /* by LED index */
};

/*
 * Sets the segments of @program to the closest to 1 to BREATHING_MAX_SEGMENTS @ramps, whose values
 * are within the limits above. Each ramp gets one segment, or more in a row where spare ones help.
 */
void breathing_compile(struct breathing_program *program, const struct breathing_ramp *ramps,
		       size_t count);
unsigned breathing_segment_ms(const struct breathing_segment *segment);
/* @segment, which breathing_compile() made, as the chip's SRAM holds it. */
uint16_t breathing_segment_word(const struct breathing_segment *segment);
/* The highest level that @program reaches. */
unsigned breathing_peak_level(const struct breathing_program *program);
