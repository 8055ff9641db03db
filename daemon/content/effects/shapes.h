/* Waves and pseudo-random numbers in integer arithmetic, cheap enough to use for every pixel. */
#pragma once

#include <stdint.h>

enum {
	TURN = 1 << 16, /* the period of wave() */
};

/* Close to a raised cosine: 0 at phase 0, and 65535 half a turn on. */
static inline uint32_t wave(uint32_t phase)
{
	uint32_t rise = (phase & TURN / 2 ? ~phase : phase) & (TURN / 2 - 1);

	return (rise * rise >> 15) * (3 * (TURN / 2) - 2 * rise) >> 14;
}

/* The phase at @ms of something that turns once in @period_ms. */
static inline uint32_t phase_at(uint64_t ms, uint32_t period_ms)
{
	return (uint32_t)(ms % period_ms * TURN / period_ms);
}

/* Bits that look random, and are always the same for the same two numbers. */
static inline uint32_t chance(uint32_t first, uint32_t second)
{
	uint32_t bits = (first + 1) * 0x9e3779b1U ^ (second + 1) * 0x85ebca77U;

	bits = (bits ^ bits >> 15) * 0x2c1b3c6dU;
	bits = (bits ^ bits >> 13) * 0x297a2d39U;
	return bits ^ bits >> 16;
}

/* A number below @limit, from the low 16 of @bits. */
static inline uint32_t pick(uint32_t bits, uint32_t limit)
{
	return (bits & 0xffff) * limit >> 16;
}

static inline uint8_t level_clamp(int level)
{
	return (uint8_t)(level < 0 ? 0 : level > 255 ? 255 : level);
}
