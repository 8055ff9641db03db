/* Compiles ramps, given in levels and milliseconds, into programs that a chip plays by itself. */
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

/* A fade from one level to another, as the user asks for it. */
struct breathing_ramp {
	unsigned from, to, ms;
};

/* A fade as the chip plays it: each level from @from to @to, @jump apart, lasts @step_ms. */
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
 * Fills @program with the segments that come closest to @ramps. There must be 1 to
 * BREATHING_MAX_SEGMENTS ramps, with values within the limits above. Each ramp gets one segment, or
 * several in a row if spare segments improve the match.
 */
void breathing_compile(struct breathing_program *program, const struct breathing_ramp *ramps,
		       size_t count);
unsigned breathing_segment_ms(const struct breathing_segment *segment);
/* Encodes a segment made by breathing_compile() as a word for the chip's SRAM. */
uint16_t breathing_segment_word(const struct breathing_segment *segment);
/* The highest level that @program reaches. */
unsigned breathing_peak_level(const struct breathing_program *program);
