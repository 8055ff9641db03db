#include <gif_lib.h>
#include <string.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/content/image/job.h"

enum {
	LIBRARY_BYTES = 32 << 10,
	PALETTE_SIZE = 256,
	DISPOSE_PREVIOUS_TOO = 4, /* as some old encoders write it, and browsers take it */
};

static const GraphicsControlBlock no_control = { .TransparentColor = NO_TRANSPARENT_COLOR };

struct reader {
	struct image_job *job;
	GifFileType *gif;
	size_t offset;
	bool ran_out;
	size_t frame; /* counts up to the number of frames */
	uint32_t plays;
	GraphicsControlBlock control; /* applies to the next frame */
	bool frame_announced;

	/* Found by the first pass, which only measures. */
	int widest_frame;
	int64_t total_pixels;

	/* Used by the second pass, which draws. */
	struct bitmap screen; /* what the next frame is drawn over; empty for a still image */
	GifPixelType *indices;
	struct color palette[PALETTE_SIZE];
};

typedef bool frame_fn(struct reader *reader);

static int on_read(GifFileType *gif, GifByteType *bytes, int length)
{
	struct reader *reader = gif->UserData;

	if ((size_t)length > reader->job->length - reader->offset) {
		reader->ran_out = true;
		return 0;
	}
	memcpy(bytes, reader->job->bytes + reader->offset, length);
	reader->offset += length;
	return length;
}

static bool fail(struct reader *reader, int error)
{
	const char *cause = GifErrorString(error);

	if (reader->ran_out)
		return image_job_cut_off(reader->job);
	return image_job_corrupt(reader->job, cause ? cause : "a block is malformed");
}

static bool check(struct reader *reader, int result)
{
	return result != GIF_ERROR || fail(reader, reader->gif->Error);
}

/* Whether this is the extension that holds the loop count. A block starts with its length. */
static bool names_loop(const GifByteType *block)
{
	return block[0] == 11 && (memcmp(block + 1, "NETSCAPE2.0", 11) == 0 ||
				  memcmp(block + 1, "ANIMEXTS1.0", 11) == 0);
}

static bool read_extension(struct reader *reader)
{
	GifByteType *block;
	int code;

	if (!check(reader, DGifGetExtension(reader->gif, &code, &block)))
		return false;
	if (block && code == GRAPHICS_EXT_FUNC_CODE) {
		DGifExtensionToGCB(block[0], block + 1, &reader->control);
		reader->frame_announced = true;
	}

	bool is_loop = block && code == APPLICATION_EXT_FUNC_CODE && names_loop(block);
	while (block) {
		if (!check(reader, DGifGetExtensionNext(reader->gif, &block)))
			return false;
		if (is_loop && block && block[0] >= 3 && block[1] == 1) {
			uint32_t repeats = block[2] | block[3] << 8;

			reader->plays = repeats ? repeats + 1 : 0;
		}
	}
	return true;
}

static bool read_records(struct reader *reader, frame_fn *on_frame)
{
	GifRecordType type;

	/* Like browsers, do without the trailer if the file ends with a whole frame. */
	while (reader->offset < reader->job->length || !reader->frame || reader->frame_announced) {
		if (!check(reader, DGifGetRecordType(reader->gif, &type)))
			return false;
		if (type == TERMINATE_RECORD_TYPE)
			break;
		if (type == EXTENSION_RECORD_TYPE) {
			if (!read_extension(reader))
				return false;
			continue;
		}
		if (!check(reader, DGifGetImageHeader(reader->gif)) || !on_frame(reader))
			return false;
		reader->frame++;
		reader->control = no_control;
		reader->frame_announced = false;
	}
	return reader->frame > 0 || image_job_corrupt(reader->job, "it has no frames");
}

/* Goes through the file from its start. */
static bool read_pass(struct reader *reader, frame_fn *on_frame)
{
	int error = 0;

	reader->offset = reader->frame = 0;
	reader->plays = 1;
	reader->control = no_control;
	reader->frame_announced = false;
	reader->gif = DGifOpen(reader, on_read, &error);
	if (!reader->gif)
		return fail(reader, error);

	bool read = read_records(reader, on_frame);
	DGifCloseFile(reader->gif, &error);
	return read;
}

static bool skip_pixels(struct reader *reader)
{
	GifByteType *block;

	do {
		if (!check(reader, DGifGetCodeNext(reader->gif, &block)))
			return false;
	} while (block);
	return true;
}

static bool survey_frame(struct reader *reader)
{
	const GifImageDesc *frame = &reader->gif->Image;
	struct image_job *job = reader->job;

	/* Browsers widen the screen for the first frame, and clip the others. */
	if (reader->frame == 0 &&
	    !image_job_plan(job, MAX(reader->gif->SWidth, frame->Left + frame->Width),
			    MAX(reader->gif->SHeight, frame->Top + frame->Height),
			    LIMIT_IMAGE_MEGAPIXELS))
		return false;

	reader->widest_frame = MAX(reader->widest_frame, frame->Width);
	reader->total_pixels +=
		MAX((int64_t)job->width * job->height, (int64_t)frame->Width * frame->Height);
	return image_job_check_frames(job, reader->frame + 1, reader->total_pixels) &&
	       skip_pixels(reader);
}

static bool load_palette(struct reader *reader)
{
	const GifFileType *gif = reader->gif;
	const ColorMapObject *map = gif->Image.ColorMap ? gif->Image.ColorMap : gif->SColorMap;

	if (!map)
		return image_job_corrupt(reader->job, "a frame has no palette");
	for (int i = 0; i < PALETTE_SIZE; i++) {
		GifColorType color = i < map->ColorCount ? map->Colors[i] : (GifColorType){ 0 };

		reader->palette[i] = (struct color){
			color.Red,
			color.Green,
			color.Blue,
			i == reader->control.TransparentColor ? 0 : UINT8_MAX,
		};
	}
	return true;
}

/*
 * Gives the scaler row @y of the screen with the frame drawn over it. The screen itself is left as
 * it should be after the frame's disposal, so disposal to "previous" needs no saved copy.
 */
static void draw_row(struct reader *reader, int y)
{
	const GifImageDesc *frame = &reader->gif->Image;
	struct image_job *job = reader->job;
	struct color *kept = reader->screen.pixels ? bitmap_at(&reader->screen, 0, y) : NULL;
	int left = MIN(frame->Left, job->width), count = MIN(frame->Width, job->width - left);
	int disposal = reader->control.DisposalMode;

	if (kept)
		memcpy(job->row, kept, job->width * sizeof(*kept));
	else
		memset(job->row, 0, job->width * sizeof(*kept));
	for (int i = 0; i < count; i++)
		if (reader->palette[reader->indices[i]].a)
			job->row[left + i] = reader->palette[reader->indices[i]];
	scaler_add_row(job->scaler, y, job->row);

	if (!kept || disposal == DISPOSE_PREVIOUS || disposal == DISPOSE_PREVIOUS_TOO)
		return;
	if (disposal == DISPOSE_BACKGROUND)
		memset(kept + left, 0, count * sizeof(*kept));
	else
		memcpy(kept + left, job->row + left, count * sizeof(*kept));
}

static bool draw_rows(struct reader *reader, int first, int step)
{
	const GifImageDesc *frame = &reader->gif->Image;

	for (int y = first; y < frame->Height; y += step) {
		if (!check(reader, DGifGetLine(reader->gif, reader->indices, frame->Width)))
			return false;
		if (frame->Top + y < reader->job->height)
			draw_row(reader, frame->Top + y);
	}
	return true;
}

static bool draw_pixels(struct reader *reader)
{
	if (!load_palette(reader))
		return false;
	if (!reader->gif->Image.Interlace)
		return draw_rows(reader, 0, 1);
	return draw_rows(reader, 0, 8) && draw_rows(reader, 4, 8) && draw_rows(reader, 2, 4) &&
	       draw_rows(reader, 1, 2);
}

static bool draw_frame(struct reader *reader)
{
	const GifImageDesc *frame = &reader->gif->Image;
	struct image_job *job = reader->job;
	bool is_empty = frame->Width == 0 || frame->Height == 0;

	if (!(is_empty ? skip_pixels(reader) : draw_pixels(reader)))
		return false;
	for (int y = 0; y < reader->screen.height; y++)
		if (is_empty || y < frame->Top || y >= frame->Top + frame->Height)
			scaler_add_row(job->scaler, y, bitmap_at(&reader->screen, 0, y));

	image_job_end_frame(job, reader->frame);
	image_job_set_delay(job, reader->frame, (uint32_t)reader->control.DelayTime * 10);
	return true;
}

bool image_read_gif(struct image_job *job)
{
	struct reader reader = { .job = job };

	if (!read_pass(&reader, survey_frame))
		return false;

	bool moves = reader.frame > 1;
	size_t index_count = reader.widest_frame + 1;
	uint64_t screen_bytes = moves ? sizeof(struct color) * job->width * job->height : 0;
	if (!image_job_start(job, reader.frame, LIBRARY_BYTES + index_count + screen_bytes))
		return false;

	job->picture->plays = reader.plays;
	reader.indices = memory_new(index_count, sizeof(*reader.indices));
	if (moves)
		reader.screen = bitmap_new(job->width, job->height);

	bool read = read_pass(&reader, draw_frame);
	free(reader.indices);
	bitmap_free(&reader.screen);
	return read;
}
