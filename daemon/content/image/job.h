/* One image being decoded: what the readers of all formats share. */
#pragma once

#include "daemon/content/image/decode.h"
#include "daemon/content/image/scaler.h"

/* A generous megapixel, so that 4096 x 4096 counts as 16. */
#define IMAGE_MEGAPIXEL (INT64_C(1) << 20)

struct image_job {
	const uint8_t *bytes;
	size_t length;
	const char *format; /* its name, for messages */
	const struct image_target *target;
	struct budget *budget;
	struct problem *problem;

	/* Set by the reader before image_job_plan(), if its rows are not the upright image's. */
	struct scaler_input input;

	/* From image_job_plan(). */
	int width, height; /* as the file stores it */
	struct scale scale;

	/* From image_job_start(). */
	size_t claimed;
	struct scaler *scaler;
	struct color *row; /* room for a row of the input */
	struct picture *picture;
};

/*
 * Each reader calls image_job_plan() and image_job_start(). Then, for every frame, it feeds the
 * rows to the scaler and calls image_job_end_frame().
 */
bool image_read_png(struct image_job *job);
bool image_read_gif(struct image_job *job);
bool image_read_jpeg(struct image_job *job);
bool image_read_webp(struct image_job *job);
bool image_read_bmp(struct image_job *job);
bool image_read_pnm(struct image_job *job);

/* Records the image's size and plans its scaling. Fails if empty or above @megapixels. */
bool image_job_plan(struct image_job *job, int width, int height, int megapixels);
/* Fails if an animation has too many frames, or too many pixels in all of them together. */
bool image_job_check_frames(struct image_job *job, size_t frame_count, int64_t total_pixels);
/* Whether the budget would now grant a still image its memory plus @reader_bytes. */
bool image_job_has_room(const struct image_job *job, uint64_t reader_bytes);
/* Claims the job's memory plus @reader_bytes from the budget, then allocates the job's buffers. */
bool image_job_start(struct image_job *job, size_t frame_count, uint64_t reader_bytes);
void image_job_end_frame(struct image_job *job, size_t frame);
/* Takes the delay that a file states as browsers do. */
void image_job_set_delay(struct image_job *job, size_t frame, uint32_t stated_ms);
/* Frees everything, the picture included, and gives back the claim. */
void image_job_clear(struct image_job *job);

/* These describe the problem and return false. */
bool image_job_cut_off(struct image_job *job);
bool image_job_corrupt(struct image_job *job, const char *cause);
