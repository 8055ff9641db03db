/* An input is a PBM, PGM or PPM file. */
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/content/image/decode.h"
#include "daemon/content/image/pnm_header.h"
#include "tests/fuzz/fuzz.h"

static const struct image_target targets[] = {
	{ 5, 3, FIT_CONTAIN },
	{ 2, 7, FIT_COVER },
	{ 4, 4, FIT_STRETCH },
	{ 3, 2, FIT_NONE },
};

static enum pnm_status parse(const uint8_t *bytes, size_t length, struct pnm_header *header)
{
	uint8_t *exact = memory_copy(bytes, length);
	struct problem problem = { 0 };
	bool is_pbm = length >= 2 && bytes[0] == 'P' && (bytes[1] == '1' || bytes[1] == '4');
	enum pnm_status status =
		(is_pbm ? pnm_header_parse_pbm : pnm_header_parse)(exact, length, header, &problem);

	if (status == PNM_WRONG)
		fuzz_check_problem(&problem);
	free(exact);
	return status;
}

/* A header may arrive in pieces: its verdict comes with its last byte, and stays. */
static void check_header(const uint8_t *bytes, size_t length, const struct pnm_header *header)
{
	struct pnm_header again;

	assert(header->width >= 1 && header->width <= PNM_MAX_SIDE);
	assert(header->height >= 1 && header->height <= PNM_MAX_SIDE);
	assert(header->maxval >= 1 && header->maxval <= UINT16_MAX);
	assert(header->length <= length);
	assert(parse(bytes, header->length / 2, &again) == PNM_NEEDS_MORE);
	assert(parse(bytes, header->length - 1, &again) == PNM_NEEDS_MORE);
	assert(parse(bytes, header->length, &again) == PNM_COMPLETE);
	assert(again.width == header->width && again.height == header->height &&
	       again.maxval == header->maxval && again.length == header->length);
}

/* Unscaled, the first sample of an ordinary file is the first pixel's red. */
static void check_picture(const struct picture *picture, const struct image_target *target,
			  const struct pnm_header *header, const uint8_t *bytes)
{
	assert(picture->frame_count == 1);
	assert(picture->width >= 1 && picture->width <= target->width);
	assert(picture->height >= 1 && picture->height <= target->height);
	for (int i = 0; i < picture->width * picture->height; i++) {
		struct color pixel = picture->pixels[i];

		assert(pixel.a == UINT8_MAX);
		assert(header->channels == PIXEL_RGB || (pixel.r == pixel.g && pixel.g == pixel.b));
	}
	if (target->fit == FIT_NONE && !header->plain && header->maxval == UINT8_MAX)
		assert(picture->pixels[0].r == bytes[header->length]);
}

static bool decode(const uint8_t *bytes, size_t length, const struct image_target *target,
		   const struct pnm_header *header)
{
	struct budget budget = { 0 };
	struct problem problem = { 0 };
	struct picture *picture = image_decode(bytes, length, target, &budget, &problem);
	bool decoded = picture;

	assert(budget.spent == 0);
	assert(!picture || header);
	if (picture)
		check_picture(picture, target, header, bytes);
	else
		fuzz_check_problem(&problem);
	picture_unref(picture);
	return decoded;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
	struct pnm_header header;
	bool complete = parse(bytes, length, &header) == PNM_COMPLETE;

	image_is_recognised(bytes, length);
	if (complete)
		check_header(bytes, length, &header);
	/* Other formats have the target "image". */
	if (length == 0 || bytes[0] != 'P')
		return 0;
	for (size_t i = 0; i < ARRAY_LENGTH(targets); i++) {
		if (!decode(bytes, length, &targets[i], complete ? &header : NULL))
			break;
	}
	return 0;
}
