#include "daemon/content/image/exif.h"

#include <string.h>

#include "daemon/base/memory.h"

enum {
	NAME_BYTES = 6,
	ENTRY_BYTES = 12,
	ENTRY_VALUE_OFFSET = 8,
	TAG_ORIENTATION = 0x0112,
};

/* Indexed by the EXIF orientation minus 1. */
static const struct scaler_input orientations[] = {
	{ 0 },
	{ .mirrored = true },
	{ .mirrored = true, .last_first = true },
	{ .last_first = true },
	{ .transposed = true },
	{ .transposed = true, .last_first = true },
	{ .transposed = true, .mirrored = true, .last_first = true },
	{ .transposed = true, .mirrored = true },
};

struct tiff {
	const uint8_t *bytes;
	size_t length;
};

/* Reads a number of @size bytes in the file's byte order. Returns 0 if it lies past the end. */
static uint32_t number_at(struct tiff tiff, uint64_t offset, size_t size)
{
	uint32_t number = 0;

	if (offset + size > tiff.length)
		return 0;
	for (size_t i = 0; i < size; i++)
		number = number << 8 |
			 tiff.bytes[offset + (tiff.bytes[0] == 'M' ? i : size - 1 - i)];
	return number;
}

static uint32_t find_orientation(struct tiff tiff)
{
	uint64_t directory = number_at(tiff, 4, 4), entry = directory + 2;

	for (uint32_t left = number_at(tiff, directory, 2); left > 0 && entry < tiff.length;
	     left--, entry += ENTRY_BYTES)
		if (number_at(tiff, entry, 2) == TAG_ORIENTATION)
			return number_at(tiff, entry + ENTRY_VALUE_OFFSET, 2);
	return 0;
}

void exif_read_orientation(const uint8_t *bytes, size_t length, struct scaler_input *input)
{
	bool is_named = length >= NAME_BYTES && memcmp(bytes, "Exif\0", NAME_BYTES) == 0;
	size_t start = is_named ? NAME_BYTES : 0;
	uint32_t value = find_orientation((struct tiff){ bytes + start, length - start });

	if (value >= 1 && value <= ARRAY_LENGTH(orientations))
		*input = orientations[value - 1];
}
