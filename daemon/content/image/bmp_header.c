#include "daemon/content/image/bmp_header.h"

#include <string.h>

#include "daemon/content/image/little_endian.h"

/* Offsets in the file. Each version of the header adds fields to the one before. */
enum {
	AT_OFFSET = 10,
	AT_VERSION = 14, /* the length of the header from here on */
	AT_WIDTH = 18,
	AT_COMPRESSION = 30,
	AT_COLOR_COUNT = 46,
	AT_MASKS = 54,
};

enum {
	VERSION_CORE = 12, /* has shorter sizes and colours than the others */
	VERSION_OS2_SHORT = 16,
	VERSION_OS2 = 64,
	VERSION_WITH_ALPHA = 56,
	VERSION_LAST = 124,
};

enum compression {
	COMPRESSION_NONE,
	COMPRESSION_RLE8,
	COMPRESSION_RLE4,
	COMPRESSION_MASKS,
	COMPRESSION_ALPHA_MASKS = 6,
};

struct source {
	struct image_job *job;
	uint32_t version;
	size_t end; /* of the header, with its masks */
};

/* A field that the header is too short for is 0. */
static uint32_t field_at(const struct source *source, size_t offset, size_t size)
{
	return offset + size <= source->end ? little_endian_read(source->job->bytes + offset, size)
					    : 0;
}

static bool read_version(struct source *source)
{
	struct image_job *job = source->job;

	if (job->length < AT_WIDTH)
		return image_job_cut_off(job);
	source->version = little_endian_read(job->bytes + AT_VERSION, 4);
	if (source->version != VERSION_CORE &&
	    (source->version < VERSION_OS2_SHORT || source->version > VERSION_LAST))
		return image_job_corrupt(job, "its header is of no known version");
	source->end = AT_VERSION + source->version;
	return source->end <= job->length || image_job_cut_off(job);
}

static void read_size(const struct source *source, struct bmp_header *header)
{
	size_t side_bytes = source->version == VERSION_CORE ? 2 : 4;
	int64_t height = (int32_t)field_at(source, AT_WIDTH + side_bytes, side_bytes);

	header->width = (int32_t)field_at(source, AT_WIDTH, side_bytes);
	header->height = (int)MIN(llabs(height), INT32_MAX);
	header->top_down = height < 0;
	/* The number of planes comes between. */
	header->bits = field_at(source, AT_WIDTH + 2 * side_bytes + 2, 2);
}

static bool is_supported(const struct source *source, uint32_t compression, unsigned bits)
{
	switch (compression) {
	case COMPRESSION_NONE:
		return bits == 1 || bits == 2 || bits == 4 || bits == 8 || bits == 16 ||
		       bits == 24 || bits == 32;
	case COMPRESSION_RLE8:
		return bits == 8;
	case COMPRESSION_RLE4:
		return bits == 4;
	case COMPRESSION_MASKS:
	case COMPRESSION_ALPHA_MASKS:
		/* OS/2 means other things by these numbers. */
		return source->version != VERSION_OS2 && (bits == 16 || bits == 24 || bits == 32);
	default:
		return false;
	}
}

static bool read_masks(struct source *source, uint32_t compression, struct bmp_header *header)
{
	static const uint32_t of_16_bits[BMP_CHANNELS] = { 0x7C00, 0x3E0, 0x1F };
	static const uint32_t of_bytes[BMP_CHANNELS] = { 0xFF0000, 0xFF00, 0xFF, 0xFF000000 };
	bool has_alpha =
		compression == COMPRESSION_ALPHA_MASKS || source->version >= VERSION_WITH_ALPHA;
	size_t count = has_alpha ? BMP_CHANNELS : BMP_CHANNELS - 1;

	if (compression == COMPRESSION_NONE) {
		memcpy(header->masks, header->bits == 16 ? of_16_bits : of_bytes,
		       sizeof(header->masks));
		return true;
	}
	/* They follow a header that has no room for them. */
	source->end = MAX(source->end, AT_MASKS + 4 * count);
	if (source->end > source->job->length)
		return image_job_cut_off(source->job);
	for (size_t i = 0; i < count; i++)
		header->masks[i] = field_at(source, AT_MASKS + 4 * i, 4);
	return true;
}

/* Files state more colours than they have, so the palette also ends where the pixels start. */
static bool read_offset_and_palette(const struct source *source, struct bmp_header *header)
{
	struct image_job *job = source->job;
	size_t color_bytes = source->version == VERSION_CORE ? 3 : 4;
	size_t most = header->bits <= BMP_MAX_PALETTE_BITS ? 1U << header->bits : 0;
	size_t count = field_at(source, AT_COLOR_COUNT, 4);

	if (count == 0 || count > most)
		count = most;
	header->offset = field_at(source, AT_OFFSET, 4);
	if (header->offset == 0)
		header->offset = source->end + count * color_bytes;
	if (header->offset < source->end)
		return image_job_corrupt(job, "its pixels start inside its header");
	if (header->offset > job->length)
		return image_job_cut_off(job);

	count = MIN(count, (header->offset - source->end) / color_bytes);
	for (size_t i = 0; i < most; i++) {
		uint32_t rgb =
			i < count
				? little_endian_read(job->bytes + source->end + i * color_bytes, 3)
				: 0;

		header->palette[i] = (struct color){ (uint8_t)(rgb >> 16), (uint8_t)(rgb >> 8),
						     (uint8_t)rgb, UINT8_MAX };
	}
	return true;
}

bool bmp_header_read(struct image_job *job, struct bmp_header *header)
{
	struct source source = { job };

	if (!read_version(&source))
		return false;
	read_size(&source, header);

	uint32_t compression = field_at(&source, AT_COMPRESSION, 4);
	if (!is_supported(&source, compression, header->bits))
		return problem_set(
			job->problem, PROBLEM_UNSUPPORTED,
			"this kind of BMP is not supported (%u bits a pixel, compression "
			"%u); send an uncompressed one of up to 32 bits",
			header->bits, compression);
	header->has_runs = compression == COMPRESSION_RLE8 || compression == COMPRESSION_RLE4;
	return (header->bits <= BMP_MAX_PALETTE_BITS || read_masks(&source, compression, header)) &&
	       read_offset_and_palette(&source, header);
}
