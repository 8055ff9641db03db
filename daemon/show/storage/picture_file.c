#include "daemon/show/storage/picture_file.h"

#include <endian.h>
#include <errno.h>
#include <string.h>
#include <zlib.h>

#include "daemon/base/file.h"
#include "daemon/base/limits.h"
#include "daemon/base/memory.h"

#define MAGIC "LEDPIC1\n"

/* Then come each frame's delay and each frame's pixels. Numbers are little-endian. */
struct header {
	char magic[8];
	uint32_t checksum; /* the CRC-32 of all that follows it */
	uint32_t width, height, frame_count, plays;
};

static uint32_t checksum_of(const struct header *header, const uint32_t *stored_delays,
			    const struct picture *picture)
{
	uLong sum = crc32_z(0, (const Bytef *)header + offsetof(struct header, width),
			    sizeof(*header) - offsetof(struct header, width));

	sum = crc32_z(sum, (const Bytef *)stored_delays, picture->frame_count * sizeof(uint32_t));
	return (uint32_t)crc32_z(sum, (const Bytef *)picture->pixels, picture_bytes(picture));
}

int picture_file_write(const char *path, const struct picture *picture)
{
	struct header header = {
		.width = htole32((uint32_t)picture->width),
		.height = htole32((uint32_t)picture->height),
		.frame_count = htole32((uint32_t)picture->frame_count),
		.plays = htole32(picture->plays),
	};
	uint32_t *delays = memory_new(picture->frame_count, sizeof(*delays));

	for (size_t i = 0; i < picture->frame_count; i++)
		delays[i] = htole32(picture->delays_ms[i]);
	memcpy(header.magic, MAGIC, sizeof(header.magic));
	header.checksum = htole32(checksum_of(&header, delays, picture));

	const struct iovec pieces[] = {
		{ &header, sizeof(header) },
		{ delays, picture->frame_count * sizeof(*delays) },
		{ picture->pixels, picture_bytes(picture) },
	};
	int error = file_replace(path, pieces, ARRAY_LENGTH(pieces));

	free(delays);
	return error;
}

static struct picture *picture_for(const struct header *header)
{
	uint64_t width = le32toh(header->width), height = le32toh(header->height);
	uint64_t frames = le32toh(header->frame_count);

	if (memcmp(header->magic, MAGIC, sizeof(header->magic)) != 0 || width > LIMIT_SIDE ||
	    height > LIMIT_SIDE || frames > LIMIT_IMAGE_FRAMES || width * height * frames == 0 ||
	    width * height * frames * sizeof(struct color) > LIMIT_ANIMATION_BYTES)
		return NULL;
	return picture_new((int)width, (int)height, (size_t)frames);
}

static bool read_contents(FILE *file, const struct header *header, struct picture *picture)
{
	if (fread(picture->delays_ms, sizeof(uint32_t), picture->frame_count, file) !=
		    picture->frame_count ||
	    fread(picture->pixels, picture_bytes(picture), 1, file) != 1 ||
	    checksum_of(header, picture->delays_ms, picture) != le32toh(header->checksum))
		return false;

	picture->plays = le32toh(header->plays);
	for (size_t i = 0; i < picture->frame_count; i++) {
		picture->delays_ms[i] = le32toh(picture->delays_ms[i]);
		if (picture->frame_count > 1 && picture->delays_ms[i] == 0)
			return false;
	}
	return true;
}

struct picture *picture_file_read(const char *path, struct budget *budget, struct problem *problem)
{
	FILE *file = fopen(path, "rbe");
	struct header header;

	if (!file) {
		problem_describe(problem, PROBLEM_STORAGE, "cannot read %s: %s", path,
				 strerror(errno));
		return NULL;
	}

	struct picture *picture =
		fread(&header, sizeof(header), 1, file) ? picture_for(&header) : NULL;
	if (picture && !picture_claim(picture, budget, problem)) {
		picture_unref(picture);
		picture = NULL;
	} else if (!picture || !read_contents(file, &header, picture)) {
		problem_describe(problem, PROBLEM_STORAGE, "%s is damaged", path);
		picture_unref(picture);
		picture = NULL;
	}
	fclose(file);
	return picture;
}
