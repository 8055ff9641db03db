#include <png.h>
#include <string.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/content/image/exif.h"
#include "daemon/content/image/job.h"

enum {
	LIBRARY_BYTES = 64 << 10,    /* zlib's window and libpng's own state */
	LIBRARY_BYTES_A_COLUMN = 16, /* two rows of 16-bit RGBA */
	SURPLUS_BYTES = 256 << 10,
	SIGNATURE_BYTES = 8,
	CHUNK_HEADER_BYTES = 8, /* its length and its type */
	CHUNK_CRC_BYTES = 4,
};

struct reader {
	struct image_job *job;
	size_t offset;
	/*
	 * The offset beyond which libpng may not read. It inflates whatever follows the last row,
	 * and that could be a thousand times the size of the file.
	 */
	size_t fence;
};

static void on_error(png_structp png, png_const_charp message)
{
	image_job_corrupt(png_get_error_ptr(png), message);
	png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message)
{
}

static void on_read(png_structp png, png_bytep bytes, size_t length)
{
	struct reader *reader = png_get_io_ptr(png);

	if (length > reader->job->length - reader->offset) {
		image_job_cut_off(reader->job);
		png_longjmp(png, 1);
	}
	if (reader->offset + length > reader->fence)
		png_error(png, "it has far more data than pixels");
	memcpy(bytes, reader->job->bytes + reader->offset, length);
	reader->offset += length;
}

/* The chunk may follow the pixels, where libpng would come to it too late. */
static void find_exif(struct image_job *job)
{
	for (size_t offset = SIGNATURE_BYTES; offset + CHUNK_HEADER_BYTES <= job->length;) {
		const uint8_t *header = job->bytes + offset, *type = header + 4;
		size_t length = png_get_uint_32(header);

		offset += CHUNK_HEADER_BYTES;
		if (length > job->length - offset || memcmp(type, "IEND", 4) == 0)
			return;
		if (memcmp(type, "eXIf", 4) == 0) {
			exif_read_orientation(job->bytes + offset, length, &job->input);
			return;
		}
		offset += length + CHUNK_CRC_BYTES;
	}
}

/* Returns the number of passes. */
static int ask_for_rgba(png_structp png, png_infop info)
{
	png_set_expand(png);
	png_set_scale_16(png);
	png_set_gray_to_rgb(png);
	png_set_add_alpha(png, UINT8_MAX, PNG_FILLER_AFTER);

	int passes = png_set_interlace_handling(png);
	png_read_update_info(png, info);
	return passes;
}

static void read_rows(struct reader *reader, png_structp png, int passes)
{
	struct image_job *job = reader->job;

	for (int pass = 0; pass < passes; pass++) {
		/* A pass writes only its own columns, the same in every row. */
		memset(job->row, 0, job->width * sizeof(*job->row));
		for (int y = 0; y < job->height; y++) {
			reader->fence = reader->offset + SURPLUS_BYTES +
					(size_t)job->width * LIBRARY_BYTES_A_COLUMN;
			png_read_row(png, (png_bytep)job->row, NULL);
			if (passes == 1 || PNG_ROW_IN_INTERLACE_PASS(y, pass))
				scaler_add_row(job->scaler, y, job->row);
		}
	}
	reader->fence = job->length;
}

static bool read_image(struct reader *reader, png_structp png, png_infop info)
{
	struct image_job *job = reader->job;

	png_set_read_fn(png, reader, on_read);
	/* Lift libpng's limits, so that ours apply and the error can state them. */
	png_set_user_limits(png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
	png_set_chunk_malloc_max(png, LIMIT_BODY_BYTES);
	/* Skips every ancillary chunk but tRNS, so that none is inflated or held. */
	png_set_keep_unknown_chunks(png, PNG_HANDLE_CHUNK_NEVER, NULL, -1);
	png_read_info(png, info);
	find_exif(job);

	if (!image_job_plan(job, (int)png_get_image_width(png, info),
			    (int)png_get_image_height(png, info), LIMIT_IMAGE_MEGAPIXELS) ||
	    !image_job_start(job, 1, LIBRARY_BYTES + (uint64_t)job->width * LIBRARY_BYTES_A_COLUMN))
		return false;

	read_rows(reader, png, ask_for_rgba(png, info));
	png_read_end(png, NULL);
	image_job_end_frame(job, 0);
	return true;
}

static bool read_guarded(struct reader *reader, png_structp png, png_infop info)
{
	if (setjmp(png_jmpbuf(png)))
		return false;
	return read_image(reader, png, info);
}

bool image_read_png(struct image_job *job)
{
	struct reader reader = { .job = job, .fence = job->length };
	png_structp png = memory_require(
		png_create_read_struct(PNG_LIBPNG_VER_STRING, job, on_error, on_warning));
	png_infop info = memory_require(png_create_info_struct(png));
	bool read = read_guarded(&reader, png, info);

	png_destroy_read_struct(&png, &info, NULL);
	return read;
}
