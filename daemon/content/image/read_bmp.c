#include <string.h>

#include "daemon/base/limits.h"
#include "daemon/content/image/bmp_header.h"
#include "daemon/content/image/little_endian.h"

enum {
	ALPHA = BMP_CHANNELS - 1,
};

/* What follows a run's length of 0. Any higher number counts pixels that are given one by one. */
enum escape {
	ESCAPE_END_OF_ROW,
	ESCAPE_END_OF_IMAGE,
	ESCAPE_SKIP,
};

/* One of the masks, cut down to its highest 8 bits. */
struct channel {
	unsigned shift, most;
	uint8_t values[UINT8_MAX + 1];
};

struct reader {
	struct image_job *job;
	struct bmp_header header;

	/* For plain rows. */
	size_t stride;
	struct channel channels[BMP_CHANNELS];

	/* For runs. */
	size_t offset;
	int x, y;
};

/* The colour of pixel @x among the palette indices at @bytes. */
static struct color indexed_color(const struct bmp_header *header, const uint8_t *bytes, size_t x)
{
	size_t bit = x * header->bits;
	unsigned index = bytes[bit / 8] >> (8 - header->bits - bit % 8);

	return header->palette[index & ((1U << header->bits) - 1)];
}

/* Without a mask, the channel is always @absent. */
static struct channel channel_of(uint32_t mask, uint8_t absent)
{
	struct channel channel = { .values = { absent } };

	if (!mask)
		return channel;
	channel.shift = (unsigned)MAX(__builtin_ctz(mask), 24 - __builtin_clz(mask));
	channel.most = mask >> channel.shift;
	for (unsigned i = 0; i <= channel.most; i++)
		channel.values[i] = (uint8_t)((i * UINT8_MAX + channel.most / 2) / channel.most);
	return channel;
}

static uint8_t value_in(const struct channel *channel, uint32_t pixel)
{
	return channel->values[pixel >> channel->shift & channel->most];
}

static const uint8_t *row_at(const struct reader *reader, int y)
{
	return reader->job->bytes + reader->header.offset + y * reader->stride;
}

static uint32_t pixel_at(const struct reader *reader, int x, int y)
{
	size_t size = reader->header.bits / 8;

	return little_endian_read(row_at(reader, y) + x * size, size);
}

/* Most programs leave alpha at 0 throughout, and mean an opaque image. */
static bool uses_alpha(const struct reader *reader)
{
	const struct bmp_header *header = &reader->header;
	uint32_t mask = header->masks[ALPHA] & UINT32_MAX >> (32 - header->bits);

	for (int y = 0; mask && y < header->height; y++)
		for (int x = 0; x < header->width; x++)
			if (pixel_at(reader, x, y) & mask)
				return true;
	return false;
}

static struct color color_at(const struct reader *reader, int x, int y)
{
	const struct channel *channels = reader->channels;

	if (reader->header.bits <= BMP_MAX_PALETTE_BITS)
		return indexed_color(&reader->header, row_at(reader, y), x);

	uint32_t pixel = pixel_at(reader, x, y);
	return (struct color){ value_in(&channels[0], pixel), value_in(&channels[1], pixel),
			       value_in(&channels[2], pixel), value_in(&channels[ALPHA], pixel) };
}

static bool read_rows(struct reader *reader)
{
	const struct bmp_header *header = &reader->header;
	struct image_job *job = reader->job;
	size_t row_bytes = howmany((size_t)header->width * header->bits, 8);

	/* Some programs do not pad the last row. */
	reader->stride = roundup(row_bytes, 4);
	if ((header->height - 1) * reader->stride + row_bytes > job->length - header->offset)
		return image_job_cut_off(job);

	for (int i = 0; i < ALPHA; i++)
		reader->channels[i] = channel_of(header->masks[i], 0);
	reader->channels[ALPHA] =
		channel_of(uses_alpha(reader) ? header->masks[ALPHA] : 0, UINT8_MAX);
	for (int y = 0; y < header->height; y++) {
		for (int x = 0; x < header->width; x++)
			job->row[x] = color_at(reader, x, y);
		scaler_add_row(job->scaler, y, job->row);
	}
	return true;
}

/* NULL if the file ends first. */
static const uint8_t *take(struct reader *reader, size_t count)
{
	if (count > reader->job->length - reader->offset)
		return NULL;
	reader->offset += count;
	return reader->job->bytes + reader->offset - count;
}

/* Draws @count pixels from indices that repeat after @period. Runs may cover a row's padding. */
static void draw_run(struct reader *reader, const uint8_t *indices, int count, int period)
{
	for (int i = 0; i < count && reader->x < reader->header.width; i++)
		reader->job->row[reader->x++] = indexed_color(&reader->header, indices, i % period);
}

/* The pixels that are passed over stay transparent, as in browsers. */
static void move_to(struct reader *reader, int x, int y)
{
	struct image_job *job = reader->job;

	if (y > reader->y) {
		scaler_add_row(job->scaler, reader->y, job->row);
		memset(job->row, 0, job->width * sizeof(*job->row));
	}
	reader->x = MIN(x, job->width);
	reader->y = y;
}

/* False if the file ends first. */
static bool read_escape(struct reader *reader, int escape)
{
	const uint8_t *bytes;

	switch (escape) {
	case ESCAPE_END_OF_ROW:
		move_to(reader, 0, reader->y + 1);
		return true;
	case ESCAPE_END_OF_IMAGE:
		move_to(reader, 0, reader->header.height);
		return true;
	case ESCAPE_SKIP:
		bytes = take(reader, 2);
		if (bytes)
			move_to(reader, reader->x + bytes[0], reader->y + bytes[1]);
		return bytes;
	default:
		bytes = take(reader, howmany((size_t)escape * reader->header.bits, 16) * 2);
		if (bytes)
			draw_run(reader, bytes, escape, escape);
		return bytes;
	}
}

static bool read_runs(struct reader *reader)
{
	const struct bmp_header *header = &reader->header;

	reader->offset = header->offset;
	while (reader->y < header->height) {
		const uint8_t *pair = take(reader, 2);

		if (pair && pair[0] > 0)
			draw_run(reader, pair + 1, pair[0], 8 / (int)header->bits);
		else if (!pair || !read_escape(reader, pair[1]))
			return image_job_cut_off(reader->job);
		/* The last pixel ends the image, with or without the mark for that. */
		if (reader->y == header->height - 1 && reader->x == header->width)
			move_to(reader, 0, header->height);
	}
	return true;
}

bool image_read_bmp(struct image_job *job)
{
	struct reader reader = { job };

	if (!bmp_header_read(job, &reader.header))
		return false;
	job->input.last_first = !reader.header.top_down;
	if (!image_job_plan(job, reader.header.width, reader.header.height,
			    LIMIT_IMAGE_MEGAPIXELS) ||
	    !image_job_start(job, 1, 0) ||
	    !(reader.header.has_runs ? read_runs(&reader) : read_rows(&reader)))
		return false;
	image_job_end_frame(job, 0);
	return true;
}
