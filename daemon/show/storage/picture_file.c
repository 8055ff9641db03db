#include "daemon/show/storage/picture_file.h"

#include <endian.h>
#include <errno.h>
#include <string.h>
#include <zlib.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"

#define MAGIC "LEDPIC1\n"

/* Then come each frame's delay and each frame's pixels. Numbers are little-endian. */
struct header {
	char magic[8];
	uint32_t checksum; /* the CRC-32 of all that follows it */
	uint32_t width, height, frame_count, plays;
};

bool picture_file_is_id(const char *text)
{
	return strspn(text, "0123456789abcdef") == PICTURE_ID_LENGTH && !text[PICTURE_ID_LENGTH];
}

static uint32_t checksum_of(const struct header *header, const void *stored_delays,
			    const void *pixels)
{
	size_t frames = le32toh(header->frame_count);
	size_t area = (size_t)le32toh(header->width) * le32toh(header->height);
	uLong sum = crc32_z(0, (const Bytef *)header + offsetof(struct header, width),
			    sizeof(*header) - offsetof(struct header, width));

	sum = crc32_z(sum, stored_delays, frames * sizeof(uint32_t));
	return (uint32_t)crc32_z(sum, pixels, frames * area * sizeof(struct color));
}

/* All that comes before the pixels. The caller frees its bytes. */
static struct iovec make_head(const struct picture *picture)
{
	struct header header = {
		.width = htole32((uint32_t)picture->width),
		.height = htole32((uint32_t)picture->height),
		.frame_count = htole32((uint32_t)picture->frame_count),
		.plays = htole32(picture->plays),
	};
	size_t length = sizeof(header) + picture->frame_count * sizeof(uint32_t);
	char *head = memory_new(length, 1), *delays = head + sizeof(header);

	for (size_t i = 0; i < picture->frame_count; i++)
		memcpy(delays + i * sizeof(uint32_t), &(uint32_t){ htole32(picture->delays_ms[i]) },
		       sizeof(uint32_t));
	memcpy(header.magic, MAGIC, sizeof(header.magic));
	header.checksum = htole32(checksum_of(&header, delays, picture->pixels));
	memcpy(head, &header, sizeof(header));
	return (struct iovec){ head, length };
}

int picture_file_write(const char *path, const struct picture *picture)
{
	const struct iovec pieces[] = { make_head(picture),
					{ picture->pixels, picture_bytes(picture) } };
	int error = file_replace(path, pieces, ARRAY_LENGTH(pieces));

	free(pieces[0].iov_base);
	return error;
}

char *picture_file_encode(const struct picture *picture, size_t *length)
{
	struct iovec head = make_head(picture);

	*length = head.iov_len + picture_bytes(picture);

	char *bytes = memory_resize(head.iov_base, *length, 1);

	memcpy(bytes + head.iov_len, picture->pixels, picture_bytes(picture));
	return bytes;
}

/* 0 if the header is not that of a picture within the limits. */
static size_t pixel_bytes_of(const struct header *header)
{
	uint64_t width = le32toh(header->width), height = le32toh(header->height);
	uint64_t frames = le32toh(header->frame_count);

	if (memcmp(header->magic, MAGIC, sizeof(header->magic)) != 0 || width > LIMIT_SIDE ||
	    height > LIMIT_SIDE || frames > LIMIT_IMAGE_FRAMES ||
	    width * height * frames * sizeof(struct color) > LIMIT_ANIMATION_BYTES)
		return 0;
	return (size_t)(width * height * frames * sizeof(struct color));
}

static bool is_sound(const struct header *header, const char *stored_delays, const void *pixels)
{
	size_t frames = le32toh(header->frame_count);

	for (size_t i = 0; frames > 1 && i < frames; i++) {
		if (memcmp(stored_delays + i * sizeof(uint32_t), &(uint32_t){ 0 },
			   sizeof(uint32_t)) == 0)
			return false;
	}
	return checksum_of(header, stored_delays, pixels) == le32toh(header->checksum);
}

bool picture_file_is_sound(const char *bytes, size_t length)
{
	struct header header;

	if (length < sizeof(header))
		return false;
	memcpy(&header, bytes, sizeof(header));

	size_t pixel_bytes = pixel_bytes_of(&header);
	size_t start = sizeof(header) + le32toh(header.frame_count) * sizeof(uint32_t);

	return pixel_bytes > 0 && length >= start + pixel_bytes &&
	       is_sound(&header, bytes + sizeof(header), bytes + start);
}

static struct picture *picture_for(const struct header *header)
{
	if (pixel_bytes_of(header) == 0)
		return NULL;
	return picture_new((int)le32toh(header->width), (int)le32toh(header->height),
			   le32toh(header->frame_count));
}

static bool read_contents(FILE *file, const struct header *header, struct picture *picture)
{
	if (fread(picture->delays_ms, sizeof(uint32_t), picture->frame_count, file) !=
		    picture->frame_count ||
	    fread(picture->pixels, picture_bytes(picture), 1, file) != 1 ||
	    !is_sound(header, (const char *)picture->delays_ms, picture->pixels))
		return false;

	picture->plays = le32toh(header->plays);
	for (size_t i = 0; i < picture->frame_count; i++)
		picture->delays_ms[i] = le32toh(picture->delays_ms[i]);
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
	if (picture && budget && !picture_claim(picture, budget, problem)) {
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
