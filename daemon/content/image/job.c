#include "daemon/content/image/job.h"

#include <inttypes.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"

enum {
	/* Every frame costs the time of a whole screen, however few bytes it has. */
	MAX_TOTAL_MEGAPIXELS = 256,
	LONGEST_IGNORED_DELAY_MS = 10,
	DEFAULT_DELAY_MS = 100,
};

static struct scale scale_for(const struct image_target *target, int width, int height)
{
	bool keeps_size = target->only_shrinks && target->fit == FIT_CONTAIN &&
			  width <= target->width && height <= target->height;

	return scale_plan(width, height, target->width, target->height,
			  keeps_size ? FIT_NONE : target->fit);
}

bool image_job_plan(struct image_job *job, int width, int height, int megapixels)
{
	if (width < 1 || height < 1)
		return image_job_corrupt(job, "it has no pixels");
	if ((int64_t)width * height > megapixels * IMAGE_MEGAPIXEL)
		return problem_set(job->problem, PROBLEM_TOO_LARGE,
				   "the %s image has %d x %d pixels; the limit is %d megapixels",
				   job->format, width, height, megapixels);

	job->width = width;
	job->height = height;
	job->scale = job->input.transposed ? scale_for(job->target, height, width)
					   : scale_for(job->target, width, height);
	return true;
}

bool image_job_check_frames(struct image_job *job, size_t frame_count, int64_t total_pixels)
{
	if (frame_count > LIMIT_IMAGE_FRAMES)
		return problem_set(job->problem, PROBLEM_TOO_LARGE,
				   "the %s image has more than %d frames, which is the limit",
				   job->format, LIMIT_IMAGE_FRAMES);
	if (total_pixels > MAX_TOTAL_MEGAPIXELS * IMAGE_MEGAPIXEL)
		return problem_set(job->problem, PROBLEM_TOO_LARGE,
				   "the %s image's frames together have more than %d megapixels, "
				   "which is the limit; scale it down or shorten it",
				   job->format, MAX_TOTAL_MEGAPIXELS);
	return true;
}

/* Whether @bytes would fit beside the file itself if nobody else used the budget. */
static bool could_ever_fit(const struct image_job *job, uint64_t bytes)
{
	struct budget idle = { 0 };
	struct problem ignored;

	return bytes <= BUDGET_BYTES && budget_claim(&idle, 0, job->length, &ignored) &&
	       budget_claim(&idle, 0, (size_t)bytes, &ignored);
}

static bool claim(struct image_job *job, uint64_t bytes)
{
	if (!could_ever_fit(job, bytes))
		return problem_set(job->problem, PROBLEM_TOO_LARGE,
				   "the %s image of %d x %d pixels needs %" PRIu64
				   " MiB to decode, which is over the memory limit; scale it down",
				   job->format, job->width, job->height,
				   ((bytes + job->length) >> 20) + 1);
	if (!budget_claim(job->budget, 0, (size_t)bytes, job->problem))
		return false;
	job->claimed = (size_t)bytes;
	return true;
}

static uint64_t bytes_of_frames(const struct image_job *job, size_t frame_count)
{
	return (uint64_t)frame_count * job->scale.x.shown * job->scale.y.shown *
	       sizeof(struct color);
}

static uint64_t own_bytes(const struct image_job *job, size_t frame_count)
{
	return bytes_of_frames(job, frame_count) + frame_count * sizeof(uint32_t) +
	       scaler_bytes(&job->scale) + (uint64_t)job->width * sizeof(*job->row);
}

bool image_job_has_room(const struct image_job *job, uint64_t reader_bytes)
{
	uint64_t bytes = own_bytes(job, 1) + reader_bytes;

	return could_ever_fit(job, bytes) && budget_admits(job->budget, (size_t)bytes, NULL);
}

bool image_job_start(struct image_job *job, size_t frame_count, uint64_t reader_bytes)
{
	int width = job->scale.x.shown, height = job->scale.y.shown;
	uint64_t picture_bytes = bytes_of_frames(job, frame_count);

	if (picture_bytes > LIMIT_ANIMATION_BYTES)
		return problem_set(job->problem, PROBLEM_TOO_LARGE,
				   "the animation's %zu frames take %" PRIu64 " MiB at %d x %d "
				   "pixels; the limit is %d MiB, so use fewer frames or a smaller "
				   "layer",
				   frame_count, ((picture_bytes - 1) >> 20) + 1, width, height,
				   LIMIT_ANIMATION_BYTES >> 20);
	if (!claim(job, own_bytes(job, frame_count) + reader_bytes))
		return false;

	job->scaler = scaler_new(&job->scale, job->input);
	job->row = memory_new(job->width, sizeof(*job->row));
	job->picture = picture_new(width, height, frame_count);
	return true;
}

void image_job_end_frame(struct image_job *job, size_t frame)
{
	struct bitmap bitmap = picture_frame(job->picture, frame);

	scaler_finish(job->scaler, &bitmap);
}

void image_job_set_delay(struct image_job *job, size_t frame, uint32_t stated_ms)
{
	job->picture->delays_ms[frame] =
		stated_ms > LONGEST_IGNORED_DELAY_MS ? stated_ms : DEFAULT_DELAY_MS;
}

void image_job_clear(struct image_job *job)
{
	scaler_free(job->scaler);
	free(job->row);
	picture_unref(job->picture);
	budget_release(job->budget, job->claimed);
}

bool image_job_cut_off(struct image_job *job)
{
	return problem_set(job->problem, PROBLEM_INVALID,
			   "the %s image is cut off after %zu bytes; send the whole file",
			   job->format, job->length);
}

bool image_job_corrupt(struct image_job *job, const char *cause)
{
	return problem_set(job->problem, PROBLEM_INVALID, "the %s image is corrupt: %s",
			   job->format, cause);
}
