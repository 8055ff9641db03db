#include <setjmp.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/content/image/coefficients.h"
#include "daemon/content/image/exif.h"
#include "daemon/content/image/job.h"

#include <jerror.h>

enum {
	/* A scan of a few bytes can cost a pass over the whole image. Encoders write about 10. */
	MAX_SCANS = 64,
	/* libjpeg's own shrinking must leave this many pixels each way for a result pixel. */
	OVERSAMPLING = 4,
	MAX_SHRUNK_SHIFT = 3,
	/* What finer detail may take, so that other uploads still have room. */
	DETAIL_BYTES = BUDGET_BYTES / 2,
	LIBRARY_BYTES = 128 << 10,
	LIBRARY_ROWS = 48, /* of each component, with the tallest sampling */
};

struct reader {
	struct jpeg_decompress_struct jpeg;
	struct jpeg_error_mgr errors;
	struct jpeg_progress_mgr progress;
	jmp_buf escape;
	struct image_job *job;
	struct coefficients *coefficients;
	bool ran_out; /* and libjpeg has made up an end marker */
};

static struct reader *reader_of(void *jpeg)
{
	return CONTAINER_OF(jpeg, struct reader, jpeg);
}

static void on_error(j_common_ptr jpeg)
{
	struct reader *reader = reader_of(jpeg);
	char message[JMSG_LENGTH_MAX];

	jpeg->err->format_message(jpeg, message);
	switch (reader->ran_out ? JWRN_JPEG_EOF : jpeg->err->msg_code) {
	case JWRN_JPEG_EOF:
		image_job_cut_off(reader->job);
		break;
	case JERR_BAD_PRECISION:
	case JERR_SOF_UNSUPPORTED:
		problem_describe(reader->job->problem, PROBLEM_UNSUPPORTED,
				 "this kind of JPEG is not supported (%s); send an 8-bit baseline "
				 "or progressive one",
				 message);
		break;
	case JERR_IMAGE_TOO_BIG:
		problem_describe(reader->job->problem, PROBLEM_TOO_LARGE,
				 "the JPEG image is too large; the limit is %d megapixels, and %ld "
				 "pixels a side",
				 LIMIT_JPEG_MEGAPIXELS, JPEG_MAX_DIMENSION);
		break;
	default:
		image_job_corrupt(reader->job, message);
	}
	longjmp(reader->escape, 1);
}

/* Whether the scans that have begun give every coefficient of every component its last bit. */
static bool is_in_last_scan(const struct jpeg_decompress_struct *jpeg)
{
	if (jpeg->input_scan_number == 0)
		return false;
	for (int i = 0; i < jpeg->num_components; i++) {
		/* A component gets its table with its first scan. */
		if (!jpeg->comp_info[i].quant_table)
			return false;
		for (int k = 0; jpeg->progressive_mode && k < DCTSIZE2; k++)
			if (jpeg->coef_bits[i][k] != 0)
				return false;
	}
	return true;
}

/*
 * Whether the file may lack only its end marker. If the scan lacks data too, another warning
 * follows. With arithmetic coding none would.
 */
static bool may_end_here(const struct jpeg_decompress_struct *jpeg)
{
	return !jpeg->arith_code && is_in_last_scan(jpeg);
}

/* Warnings mean lost pixels, so they are errors, except these quirks of cameras and encoders. */
static void on_message(j_common_ptr jpeg, int level)
{
	struct reader *reader = reader_of(jpeg);
	int code = jpeg->err->msg_code;

	if (code == JWRN_JPEG_EOF && may_end_here(&reader->jpeg)) {
		reader->ran_out = true;
		return;
	}
	if (level < 0 && code != JWRN_EXTRANEOUS_DATA && code != JWRN_JFIF_MAJOR &&
	    code != JWRN_ADOBE_XFORM && code != JWRN_NOT_SEQUENTIAL)
		on_error(jpeg);
}

static void on_progress(j_common_ptr jpeg)
{
	struct reader *reader = reader_of(jpeg);

	if (reader->jpeg.input_scan_number <= MAX_SCANS)
		return;
	problem_describe(reader->job->problem, PROBLEM_TOO_LARGE,
			 "the JPEG image has more than %d scans, which is the limit", MAX_SCANS);
	longjmp(reader->escape, 1);
}

/* Reads the EXIF segment in place, which works because the whole file is in memory. */
static boolean on_app1(j_decompress_ptr jpeg)
{
	struct reader *reader = reader_of(jpeg);
	const uint8_t *bytes = jpeg->src->next_input_byte;
	size_t left = jpeg->src->bytes_in_buffer;
	size_t length = left < 2 ? 2 : MAX(bytes[0] << 8 | bytes[1], 2);

	if (length > left) {
		image_job_cut_off(reader->job);
		longjmp(reader->escape, 1);
	}
	if (jpeg->input_scan_number == 0)
		exif_read_orientation(bytes + 2, length - 2, &reader->job->input);
	jpeg->src->skip_input_data(jpeg, (long)length);
	return TRUE;
}

static unsigned shrunk_shift_for(const struct scale_axis *axis, unsigned most)
{
	unsigned shift = 0;

	while (shift < most && axis->source >> (shift + 1) >= axis->scaled * OVERSAMPLING)
		shift++;
	return shift;
}

/* Sets up a store for the scans that drops detail finer than 1 << @most_shift pixels. */
static void plan_coefficients(struct reader *reader, unsigned most_shift)
{
	const struct scale *scale = &reader->job->scale;
	struct scaler_input *input = &reader->job->input;
	struct coefficients_wanted across, down;

	across.shrunk_shift =
		shrunk_shift_for(input->transposed ? &scale->y : &scale->x, most_shift);
	down.shrunk_shift = shrunk_shift_for(input->transposed ? &scale->x : &scale->y, most_shift);
	input->shrunk_shift = MIN(across.shrunk_shift, down.shrunk_shift);
	scaler_reach(scale, *input, &across.pixels, &down.pixels);
	coefficients_free(reader->coefficients);
	reader->coefficients = coefficients_new(&reader->jpeg, across, down);
}

/*
 * Chooses how much libjpeg shrinks and keeps, and returns the memory that it will then need. It
 * averages values and not light, which dims fine detail. So it shrinks only for want of memory.
 */
static uint64_t choose_detail(struct reader *reader)
{
	struct jpeg_decompress_struct *jpeg = &reader->jpeg;
	uint64_t bytes = 0, library_bytes = LIBRARY_BYTES + (uint64_t)jpeg->image_width *
								    jpeg->num_components *
								    LIBRARY_ROWS;

	if (!jpeg_has_multiple_scans(jpeg))
		return library_bytes;

	for (unsigned shift = 0; shift <= MAX_SHRUNK_SHIFT; shift++) {
		plan_coefficients(reader, shift);
		bytes = library_bytes + coefficients_bytes(reader->coefficients);
		if (bytes <= DETAIL_BYTES && image_job_has_room(reader->job, bytes))
			break;
	}
	jpeg->scale_num = 1;
	jpeg->scale_denom = 1U << reader->job->input.shrunk_shift;
	coefficients_install(reader->coefficients, jpeg);
	return bytes;
}

/* Converts CMYK to RGB. Files hold the inks inverted, by Photoshop's convention. */
static void convert_inks(struct color *row, size_t length)
{
	for (struct color *pixel = row; pixel < row + length; pixel++) {
		int light = pixel->a;

		*pixel = (struct color){
			(uint8_t)((pixel->r * light + 127) / 255),
			(uint8_t)((pixel->g * light + 127) / 255),
			(uint8_t)((pixel->b * light + 127) / 255),
			UINT8_MAX,
		};
	}
}

static void read_rows(struct jpeg_decompress_struct *jpeg, struct image_job *job)
{
	bool has_inks = jpeg->out_color_space == JCS_CMYK;
	JSAMPROW row = (JSAMPROW)job->row;

	if (!has_inks)
		jpeg->out_color_space = JCS_EXT_RGBA;
	jpeg_start_decompress(jpeg);
	for (int y = 0; y < (int)jpeg->output_height; y++) {
		jpeg_read_scanlines(jpeg, &row, 1);
		if (has_inks)
			convert_inks(job->row, jpeg->output_width);
		scaler_add_row(job->scaler, y, job->row);
	}
	jpeg_finish_decompress(jpeg);
}

static bool read_image(struct reader *reader)
{
	struct jpeg_decompress_struct *jpeg = &reader->jpeg;
	struct image_job *job = reader->job;

	jpeg_create_decompress(jpeg);
	jpeg->progress = &reader->progress;
	jpeg_mem_src(jpeg, job->bytes, job->length);
	jpeg_set_marker_processor(jpeg, JPEG_APP0 + 1, on_app1);
	jpeg_read_header(jpeg, TRUE);

	if (!image_job_plan(job, (int)jpeg->image_width, (int)jpeg->image_height,
			    LIMIT_JPEG_MEGAPIXELS) ||
	    !image_job_start(job, 1, choose_detail(reader)))
		return false;
	read_rows(jpeg, job);
	image_job_end_frame(job, 0);
	return true;
}

static bool read_guarded(struct reader *reader)
{
	if (setjmp(reader->escape))
		return false;
	return read_image(reader);
}

bool image_read_jpeg(struct image_job *job)
{
	struct reader reader = { .job = job, .progress.progress_monitor = on_progress };

	reader.jpeg.err = jpeg_std_error(&reader.errors);
	reader.errors.error_exit = on_error;
	reader.errors.emit_message = on_message;

	bool read = read_guarded(&reader);
	jpeg_destroy_decompress(&reader.jpeg);
	coefficients_free(reader.coefficients);
	return read;
}
