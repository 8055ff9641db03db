/* Numbers as BMP, ICO and WebP store them. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* Reads a number of @size bytes, at most 4. */
static inline uint32_t little_endian_read(const uint8_t *bytes, size_t size)
{
	uint32_t number = 0;

	while (size > 0)
		number = number << 8 | bytes[--size];
	return number;
}
