#include "daemon/content/image/webp_memory.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/content/image/little_endian.h"
#include "daemon/content/image/webp_codes.h"

/* What libwebp allocates. */
enum {
	STATE_BYTES = 128 << 10,
	BYTES_A_COLUMN = 192,   /* for the rows in progress, of the colours and of alpha */
	ALPHA_PLANES = 2,       /* of a lossy frame, at a byte a pixel */
	PIXEL_BYTES = 4,        /* a lossless stream is held whole */
	GROUP_BYTES = 13 << 10, /* the tables of five codes */
	GROUP_BYTES_A_CACHED_COLOR = 4,
};

enum {
	LOSSLESS_HEADER_BITS = 40,
	ALPHA_METHOD_MASK = 3, /* in its first byte; 0 for plain bytes */
	DISTANCES = 40,
};

enum transform {
	TRANSFORM_PREDICTOR,
	TRANSFORM_COLOR,
	TRANSFORM_SUBTRACT_GREEN,
	TRANSFORM_PALETTE,
	TRANSFORMS,
};

/* The codes of a group, in the stream's order. Green's also stands for copies and cached colours.
 */
enum {
	GREEN,
	RED,
	BLUE,
	ALPHA,
	DISTANCE,
	CODES
};

struct survey {
	struct webp_bits bits;
	unsigned width, height; /* as coded: with a small palette, several pixels share one */
	uint64_t bytes;
};

static unsigned read_cache_size(struct webp_bits *bits)
{
	if (!webp_read_bits(bits, 1))
		return 0;

	unsigned cache_bits = webp_read_bits(bits, 4);
	bits->failed |= cache_bits > WEBP_MAX_CACHE_BITS;
	return bits->failed ? 0 : 1U << cache_bits;
}

/* The length or the distance of a copy, from its @symbol and the bits that follow. */
static unsigned read_extent(struct webp_bits *bits, unsigned symbol)
{
	if (symbol < 4)
		return symbol + 1;

	unsigned extra_bits = symbol / 2 - 1;
	return ((2 + symbol % 2) << extra_bits) + webp_read_bits(bits, extra_bits) + 1;
}

/*
 * Passes over one of the small images that describe the large one. Returns its highest red and
 * green, as one number. Copies and cached colours only repeat pixels, so they need no following.
 */
static unsigned survey_image(struct survey *survey, unsigned pixels)
{
	struct webp_bits *bits = &survey->bits;
	const unsigned alphabets[CODES] = { WEBP_LITERALS + WEBP_LENGTHS + read_cache_size(bits),
					    WEBP_LITERALS, WEBP_LITERALS, WEBP_LITERALS,
					    DISTANCES };
	struct webp_code codes[CODES];
	unsigned highest = 0;

	survey->bytes += (uint64_t)pixels * PIXEL_BYTES;
	for (int i = 0; i < CODES; i++)
		webp_read_code(bits, alphabets[i], &codes[i]);
	for (unsigned done = 0; done < pixels && !bits->failed; done++) {
		unsigned green = webp_read_symbol(bits, &codes[GREEN]);

		if (green < WEBP_LITERALS) {
			unsigned red = webp_read_symbol(bits, &codes[RED]);

			highest = MAX(highest, red << 8 | green);
			webp_read_symbol(bits, &codes[BLUE]);
			webp_read_symbol(bits, &codes[ALPHA]);
		} else if (green < WEBP_LITERALS + WEBP_LENGTHS) {
			done += read_extent(bits, green - WEBP_LITERALS) - 1;
			read_extent(bits, webp_read_symbol(bits, &codes[DISTANCE]));
		}
	}
	return highest;
}

/* As survey_image(), for an image with a pixel for each tile of the large one. */
static unsigned survey_tiles(struct survey *survey)
{
	unsigned side = 4U << webp_read_bits(&survey->bits, 3);

	return survey_image(survey, howmany(survey->width, side) * howmany(survey->height, side));
}

static void survey_palette(struct survey *survey)
{
	unsigned colors = 1 + webp_read_bits(&survey->bits, 8);
	unsigned sharing = colors <= 2 ? 8 : colors <= 4 ? 4 : colors <= 16 ? 2 : 1;

	survey_image(survey, colors);
	survey->width = howmany(survey->width, sharing);
}

static void survey_stream(struct survey *survey)
{
	struct webp_bits *bits = &survey->bits;

	for (int count = 0; webp_read_bits(bits, 1); count++) {
		enum transform transform = (enum transform)webp_read_bits(bits, 2);

		bits->failed |= count == TRANSFORMS;
		if (transform == TRANSFORM_PALETTE)
			survey_palette(survey);
		else if (transform != TRANSFORM_SUBTRACT_GREEN)
			survey_tiles(survey);
	}

	uint64_t group_bytes = GROUP_BYTES + read_cache_size(bits) * GROUP_BYTES_A_CACHED_COLOR;
	/* Each tile may name the group of codes that it uses. */
	unsigned groups = 1 + (webp_read_bits(bits, 1) ? survey_tiles(survey) : 0);
	survey->bytes +=
		groups * group_bytes + (uint64_t)survey->width * survey->height * PIXEL_BYTES;
}

bool webp_memory_for(const WebPIterator *frame, uint64_t *bytes)
{
	/* The demuxer has checked that the first chunk is whole. A lossy frame's alpha comes first.
	 */
	const uint8_t *type = frame->fragment.bytes;
	struct survey survey = {
		.bits = { type + WEBP_CHUNK_HEADER_BYTES, little_endian_read(type + 4, 4) },
		.width = (unsigned)frame->width,
		.height = (unsigned)frame->height,
		.bytes = STATE_BYTES + (uint64_t)frame->width * BYTES_A_COLUMN,
	};

	if (memcmp(type, "VP8L", 4) == 0) {
		survey.bits.position = LOSSLESS_HEADER_BITS;
		survey_stream(&survey);
	} else if (memcmp(type, "ALPH", 4) == 0) {
		survey.bytes += (uint64_t)survey.width * survey.height * ALPHA_PLANES;
		if (webp_read_bits(&survey.bits, 8) & ALPHA_METHOD_MASK)
			survey_stream(&survey);
	}
	*bytes = survey.bytes;
	return !survey.bits.failed;
}
