#include "ctl/frame_reader.h"

#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/content/image/pnm_header.h"

enum {
	MAX_IMAGE_BYTES = 128 << 20, /* fits the largest allowed image at 16 bits a sample */
};

void frame_reader_clear(struct frame_reader *reader)
{
	free(reader->input.bytes);
	bitmap_free(&reader->fitted);
}

int frame_reader_fill(struct frame_reader *reader)
{
	if (reader->start > 0)
		buffer_drop(&reader->input, reader->start);
	reader->start = 0;

	ssize_t length = buffer_read(&reader->input, STDIN_FILENO);
	reader->ended = length == 0;
	if (length < 0 && errno != EAGAIN)
		return fail(EX_IOERR, "cannot read standard input: %s", strerror(errno));
	return EX_OK;
}

static const uint8_t *unread(const struct frame_reader *reader)
{
	return reader->input.bytes + reader->start;
}

static size_t unread_length(const struct frame_reader *reader)
{
	return reader->input.length - reader->start;
}

static void tell_source(struct frame_reader *reader)
{
	struct pnm_header header;
	struct problem problem;
	enum pnm_status status =
		pnm_header_parse(unread(reader), unread_length(reader), &header, &problem);
	bool has_magic = unread_length(reader) > 2 &&
			 pnm_header_parse(unread(reader), 3, &header, &problem) != PNM_WRONG;

	if (has_magic)
		reader->source = SOURCE_IMAGES;
	else if (status == PNM_WRONG || reader->ended)
		reader->source = SOURCE_RAW;
}

static int next_raw(struct frame_reader *reader, struct frame *frame)
{
	const struct image_target *target = &reader->target;
	size_t length = (size_t)target->width * (size_t)target->height * reader->format;

	if (unread_length(reader) >= length) {
		*frame = (struct frame){ unread(reader), length };
		reader->start += length;
	} else if (reader->ended) {
		return fail(EX_DATAERR,
			    "frame %" PRIu64
			    " is cut off after %zu of its %zu bytes; a raw frame is "
			    "%dx%d pixels of %d byte%s, so check the sender's size and --format",
			    reader->frames + 1, unread_length(reader), length, target->width,
			    target->height, (int)reader->format, reader->format > 1 ? "s" : "");
	}
	return EX_OK;
}

/* The length of an image with decimal samples, or 0 while some are missing. */
static size_t measure_plain(struct frame_reader *reader, const struct pnm_header *header)
{
	uint64_t samples = (uint64_t)header->width * header->height * header->channels;

	if (reader->scanned == 0)
		reader->scanned = header->length;
	for (; reader->samples_scanned < samples; reader->samples_scanned++) {
		size_t offset = reader->scanned;
		int sample;
		enum pnm_status status =
			pnm_read_number(unread(reader), unread_length(reader), &offset, &sample);

		/* Pass it all to the decoder, which reports what is wrong. */
		if (status == PNM_WRONG)
			return unread_length(reader);
		if (status == PNM_NEEDS_MORE && !(reader->ended && sample >= 0))
			return 0;
		reader->scanned = offset;
	}
	return reader->scanned;
}

/* Sets *@length, to 0 if the image is not yet whole. */
static bool measure_image(struct frame_reader *reader, size_t *length, struct problem *problem)
{
	struct pnm_header header;
	enum pnm_status status =
		pnm_header_parse(unread(reader), unread_length(reader), &header, problem);

	*length = 0;
	if (status != PNM_COMPLETE)
		return status == PNM_NEEDS_MORE;
	if ((int64_t)header.width * header.height > (int64_t)LIMIT_IMAGE_MEGAPIXELS << 20)
		return problem_set(
			problem, PROBLEM_TOO_LARGE,
			"%dx%d is more than %d megapixels; have the sender scale it down",
			header.width, header.height, LIMIT_IMAGE_MEGAPIXELS);
	if (header.plain)
		*length = measure_plain(reader, &header);
	else if (header.length + pnm_raster_bytes(&header) <= unread_length(reader))
		*length = header.length + (size_t)pnm_raster_bytes(&header);
	return true;
}

/* Scaling here lets a full HD frame cross the network as a few KiB instead of 6 MiB. */
static bool fit_image(struct frame_reader *reader, size_t length, struct problem *problem)
{
	const struct image_target *target = &reader->target;
	struct budget budget = { 0 };
	struct picture *picture = image_decode(unread(reader), length, target, &budget, problem);

	if (!picture)
		return false;
	if (!reader->fitted.pixels)
		reader->fitted = bitmap_new(target->width, target->height);

	struct bitmap decoded = picture_frame(picture, 0);
	bitmap_fit(&reader->fitted, &decoded, target->fit);
	picture_unref(picture);
	return true;
}

static int next_image(struct frame_reader *reader, struct frame *frame)
{
	uint64_t number = reader->frames + 1;
	struct problem problem;
	size_t length;

	if (!measure_image(reader, &length, &problem) ||
	    (length > 0 && !fit_image(reader, length, &problem)))
		return fail(EX_DATAERR, "frame %" PRIu64 ": %s", number, problem.detail);
	if (length > 0) {
		*frame = (struct frame){ (const uint8_t *)reader->fitted.pixels,
					 bitmap_area(&reader->fitted) * PIXEL_RGBA };
		reader->start += length;
		reader->scanned = 0;
		reader->samples_scanned = 0;
	} else if (reader->ended) {
		return fail(EX_DATAERR,
			    "frame %" PRIu64
			    " is cut off after %zu bytes: the input ends inside an "
			    "image",
			    number, unread_length(reader));
	} else if (unread_length(reader) > MAX_IMAGE_BYTES) {
		return fail(EX_DATAERR,
			    "frame %" PRIu64 " has more than %d MiB; send smaller images", number,
			    MAX_IMAGE_BYTES >> 20);
	}
	return EX_OK;
}

int frame_reader_next(struct frame_reader *reader, struct frame *frame)
{
	*frame = (struct frame){ 0 };
	/* Scripts often end an image with a newline. */
	while (reader->source == SOURCE_IMAGES && unread_length(reader) && isspace(*unread(reader)))
		reader->start++;
	if (reader->source == SOURCE_UNKNOWN && unread_length(reader))
		tell_source(reader);
	if (reader->source == SOURCE_UNKNOWN || !unread_length(reader))
		return EX_OK;

	int status =
		reader->source == SOURCE_RAW ? next_raw(reader, frame) : next_image(reader, frame);
	reader->frames += frame->bytes != NULL;
	return status;
}
