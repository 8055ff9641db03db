#include <string.h>
#include <webp/decode.h>
#include <webp/demux.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/content/image/exif.h"
#include "daemon/content/image/job.h"
#include "daemon/content/image/little_endian.h"
#include "daemon/content/image/webp_memory.h"

enum {
	FILE_HEADER_BYTES = 12,
	FRAME_HEADER_BYTES = 16,
	/* The demuxer allocates for each chunk before anything is claimed. A frame has up to three.
	 */
	MAX_CHUNKS = 4 * LIMIT_IMAGE_FRAMES,
	DEMUXER_BYTES_A_CHUNK = 128,
	/* An animation's decoder keeps the frame, and what is left of it after its disposal. */
	CANVASES = 2,
};

struct reader {
	struct image_job *job;
	WebPData file;
	size_t chunk_count;
	WebPDemuxer *demuxer;
};

static bool check_chunks(struct reader *reader)
{
	struct image_job *job = reader->job;
	uint64_t end = WEBP_CHUNK_HEADER_BYTES + (uint64_t)little_endian_read(job->bytes + 4, 4);
	size_t frame_count = 0;

	if (end > job->length)
		return image_job_cut_off(job);
	for (uint64_t offset = FILE_HEADER_BYTES; offset + WEBP_CHUNK_HEADER_BYTES <= end;) {
		const uint8_t *type = job->bytes + offset;
		bool is_frame = memcmp(type, "ANMF", 4) == 0;
		/* The chunks inside a frame count too. */
		uint64_t length = is_frame ? FRAME_HEADER_BYTES : little_endian_read(type + 4, 4);

		if (is_frame && !image_job_check_frames(job, ++frame_count, 0))
			return false;
		if (++reader->chunk_count > MAX_CHUNKS)
			return problem_set(
				job->problem, PROBLEM_TOO_LARGE,
				"the WebP image has more than %d chunks, which is the limit",
				MAX_CHUNKS);
		offset += WEBP_CHUNK_HEADER_BYTES + roundup(length, 2);
	}
	return true;
}

static uint32_t feature(const struct reader *reader, WebPFormatFeature which)
{
	return WebPDemuxGetI(reader->demuxer, which);
}

static bool plan(struct reader *reader)
{
	struct image_job *job = reader->job;
	size_t frame_count = feature(reader, WEBP_FF_FRAME_COUNT);
	WebPChunkIterator exif;

	if (WebPDemuxGetChunk(reader->demuxer, "EXIF", 1, &exif))
		exif_read_orientation(exif.chunk.bytes, exif.chunk.size, &job->input);
	WebPDemuxReleaseChunkIterator(&exif);
	return image_job_plan(job, (int)feature(reader, WEBP_FF_CANVAS_WIDTH),
			      (int)feature(reader, WEBP_FF_CANVAS_HEIGHT),
			      LIMIT_IMAGE_MEGAPIXELS) &&
	       image_job_check_frames(job, frame_count,
				      (int64_t)frame_count * job->width * job->height);
}

/* Frames count from 0. The result points into the file, and releasing it would do nothing. */
static WebPIterator frame_at(const struct reader *reader, size_t index)
{
	WebPIterator frame;

	WebPDemuxGetFrame(reader->demuxer, (int)index + 1, &frame);
	return frame;
}

static bool fail_to_decode(struct image_job *job)
{
	return image_job_corrupt(job, "its pixels cannot be decoded");
}

/* Starts the job with room for what libwebp decodes into, and for the frame that needs the most. */
static bool start(struct reader *reader, size_t output_bytes_a_pixel)
{
	struct image_job *job = reader->job;
	size_t frame_count = feature(reader, WEBP_FF_FRAME_COUNT);
	uint64_t most = 0, bytes;

	for (size_t i = 0; i < frame_count; i++) {
		WebPIterator frame = frame_at(reader, i);

		if (!webp_memory_for(&frame, &bytes))
			return fail_to_decode(job);
		most = MAX(most, bytes);
	}
	/* An animation's decoder has a demuxer of its own. */
	return image_job_start(job, frame_count,
			       most + 2 * reader->chunk_count * DEMUXER_BYTES_A_CHUNK +
				       (uint64_t)job->width * job->height * output_bytes_a_pixel);
}

static void scale_frame(struct image_job *job, size_t index, const uint8_t *pixels,
			enum pixel_format format)
{
	struct bitmap row = { job->width, 1, job->row };

	for (int y = 0; y < job->height; y++, pixels += (size_t)job->width * format) {
		bitmap_import(&row, pixels, format);
		scaler_add_row(job->scaler, y, job->row);
	}
	image_job_end_frame(job, index);
}

/* libwebp gives no rows until it has them all, and its own scaling would average values. */
static bool read_still(struct reader *reader)
{
	struct image_job *job = reader->job;
	WebPIterator frame = frame_at(reader, 0);
	enum pixel_format format = frame.has_alpha ? PIXEL_RGBA : PIXEL_RGB;

	if (!start(reader, format))
		return false;

	int stride = job->width * (int)format;
	size_t size = (size_t)stride * job->height;
	uint8_t *pixels = memory_new(size, 1);
	bool decoded = (frame.has_alpha ? WebPDecodeRGBAInto : WebPDecodeRGBInto)(
		frame.fragment.bytes, frame.fragment.size, pixels, size, stride);

	if (decoded)
		scale_frame(job, 0, pixels, format);
	free(pixels);
	return decoded || fail_to_decode(job);
}

static bool read_frames(struct reader *reader, WebPAnimDecoder *decoder)
{
	struct image_job *job = reader->job;

	for (size_t i = 0; i < job->picture->frame_count; i++) {
		uint8_t *pixels;
		int end_ms;

		if (!WebPAnimDecoderGetNext(decoder, &pixels, &end_ms))
			return false;
		scale_frame(job, i, pixels, PIXEL_RGBA);
		image_job_set_delay(job, i, (uint32_t)frame_at(reader, i).duration);
	}
	job->picture->plays = feature(reader, WEBP_FF_LOOP_COUNT);
	return true;
}

static bool read_animation(struct reader *reader)
{
	if (!start(reader, CANVASES * sizeof(struct color)))
		return false;

	/* By default it gives straight RGBA over a transparent background, and starts no thread. */
	WebPAnimDecoder *decoder = WebPAnimDecoderNew(&reader->file, NULL);
	bool decoded = decoder && read_frames(reader, decoder);

	WebPAnimDecoderDelete(decoder);
	return decoded || fail_to_decode(reader->job);
}

bool image_read_webp(struct image_job *job)
{
	struct reader reader = { job, { job->bytes, job->length } };

	if (!check_chunks(&reader))
		return false;
	reader.demuxer = WebPDemux(&reader.file);
	if (!reader.demuxer)
		return image_job_corrupt(job, "a chunk is malformed or missing");

	bool moves = feature(&reader, WEBP_FF_FORMAT_FLAGS) & ANIMATION_FLAG;
	bool read = plan(&reader) && (moves ? read_animation(&reader) : read_still(&reader));
	WebPDemuxDelete(reader.demuxer);
	return read;
}
