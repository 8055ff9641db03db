/* The bits and prefix codes of a lossless WebP stream. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	WEBP_LITERALS = 256,
	WEBP_LENGTHS = 24,
	WEBP_MAX_CACHE_BITS = 11,
	WEBP_MAX_SYMBOLS = WEBP_LITERALS + WEBP_LENGTHS + (1 << WEBP_MAX_CACHE_BITS),
	WEBP_MAX_CODE_BITS = 15,
};

/* Once it has failed, whatever is read is within its range but means nothing. */
struct webp_bits {
	const uint8_t *bytes;
	size_t length;
	size_t position; /* in bits */
	bool failed;
};

struct webp_code {
	uint16_t counts[WEBP_MAX_CODE_BITS + 1]; /* how many symbols have a code of each length */
	uint16_t symbols[WEBP_MAX_SYMBOLS];      /* in the order of their codes */
	unsigned symbol_count;
};

unsigned webp_read_bits(struct webp_bits *bits, unsigned count);
/* Reads the description of a code for the symbols below @alphabet. */
void webp_read_code(struct webp_bits *bits, unsigned alphabet, struct webp_code *code);
unsigned webp_read_symbol(struct webp_bits *bits, const struct webp_code *code);
