#include "daemon/base/limits.h"
#include "daemon/content/image/job.h"
#include "daemon/content/image/pnm_header.h"

struct reader {
	struct image_job *job;
	struct pnm_header header;
	size_t offset;
};

static bool read_plain(struct reader *reader, int *value)
{
	struct image_job *job = reader->job;
	enum pnm_status status = (reader->header.bilevel ? pnm_read_digit : pnm_read_number)(
		job->bytes, job->length, &reader->offset, value);

	if (status == PNM_WRONG)
		return image_job_corrupt(job, "a sample is not a number");
	return *value >= 0 || image_job_cut_off(job);
}

static int read_binary(struct reader *reader)
{
	const uint8_t *bytes = reader->job->bytes;
	int value = bytes[reader->offset++];

	return reader->header.maxval > UINT8_MAX ? value << 8 | bytes[reader->offset++] : value;
}

static bool read_sample(struct reader *reader, uint8_t *sample)
{
	int value, maxval = reader->header.maxval;

	if (!reader->header.plain)
		value = read_binary(reader);
	else if (!read_plain(reader, &value))
		return false;
	if (value > maxval)
		return image_job_corrupt(reader->job,
					 reader->header.bilevel
						 ? "a sample is neither 0 nor 1"
						 : "a sample is above the header's maxval");
	if (reader->header.bilevel)
		value = !value;
	*sample = (uint8_t)((value * UINT8_MAX + maxval / 2) / maxval);
	return true;
}

static bool read_pixel(struct reader *reader, struct color *pixel)
{
	pixel->a = UINT8_MAX;
	if (!read_sample(reader, &pixel->r))
		return false;
	if (reader->header.channels == PIXEL_RGB)
		return read_sample(reader, &pixel->g) && read_sample(reader, &pixel->b);
	pixel->g = pixel->b = pixel->r;
	return true;
}

/* Each row starts with a new byte. */
static void read_bits(struct reader *reader, struct bitmap *row)
{
	const uint8_t *bytes = reader->job->bytes + reader->offset;

	for (int x = 0; x < row->width; x++) {
		uint8_t value = bytes[x / 8] & 0x80 >> x % 8 ? 0 : UINT8_MAX;

		row->pixels[x] = (struct color){ value, value, value, UINT8_MAX };
	}
	reader->offset += howmany(row->width, 8);
}

static bool read_row(struct reader *reader)
{
	const struct pnm_header *header = &reader->header;
	struct bitmap row = { header->width, 1, reader->job->row };

	if (!header->plain && header->bilevel) {
		read_bits(reader, &row);
		return true;
	}
	/* A fast path for the 8-bit binary frames that video tools stream. */
	if (!header->plain && header->maxval == UINT8_MAX) {
		bitmap_import(&row, reader->job->bytes + reader->offset,
			      (enum pixel_format)header->channels);
		reader->offset += (size_t)header->width * header->channels;
		return true;
	}
	for (int x = 0; x < row.width; x++)
		if (!read_pixel(reader, &row.pixels[x]))
			return false;
	return true;
}

static bool read_header(struct image_job *job, struct pnm_header *header)
{
	bool is_pbm = job->bytes[1] == '1' || job->bytes[1] == '4';
	enum pnm_status status = (is_pbm ? pnm_header_parse_pbm : pnm_header_parse)(
		job->bytes, job->length, header, job->problem);

	if (status == PNM_NEEDS_MORE)
		return image_job_cut_off(job);
	if (status == PNM_WRONG ||
	    !image_job_plan(job, header->width, header->height, LIMIT_IMAGE_MEGAPIXELS))
		return false;
	return header->plain || pnm_raster_bytes(header) <= job->length - header->length ||
	       image_job_cut_off(job);
}

bool image_read_pnm(struct image_job *job)
{
	struct reader reader = { job };

	if (!read_header(job, &reader.header) || !image_job_start(job, 1, 0))
		return false;

	reader.offset = reader.header.length;
	for (int y = 0; y < job->height; y++) {
		if (!read_row(&reader))
			return false;
		scaler_add_row(job->scaler, y, job->row);
	}
	image_job_end_frame(job, 0);
	return true;
}
