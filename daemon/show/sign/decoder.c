#include "daemon/show/sign/decoder.h"

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"

enum {
	SMALL_BYTES = 256 << 10,
	MAX_WAITING = LIMIT_CONNECTIONS,
};

struct decoding {
	struct queued_job job;
	struct decoder *decoder;
	uint8_t *bytes;
	size_t length;
	struct image_target target;
	struct picture *picture;
	struct problem problem;
	decoder_done_fn *done;
	void *context;
};

void decoder_init(struct decoder *decoder, uv_loop_t *loop, struct budget *budget)
{
	decoder->budget = budget;
	job_queue_init(&decoder->small, loop);
	job_queue_init(&decoder->large, loop);
}

static void decode(struct queued_job *job)
{
	struct decoding *decoding = CONTAINER_OF(job, struct decoding, job);
	struct budget *budget = decoding->decoder->budget;

	decoding->picture = image_decode(decoding->bytes, decoding->length, &decoding->target,
					 budget, &decoding->problem);
	free(decoding->bytes);
	budget_release(budget, decoding->length);
	if (decoding->picture && !picture_claim(decoding->picture, budget, &decoding->problem)) {
		picture_unref(decoding->picture);
		decoding->picture = NULL;
	}
}

static void on_decoded(struct queued_job *job)
{
	struct decoding *decoding = CONTAINER_OF(job, struct decoding, job);

	decoding->decoder->waiting--;
	decoding->done(decoding->context, decoding->picture,
		       decoding->picture ? NULL : &decoding->problem);
	free(decoding);
}

bool decoder_start(struct decoder *decoder, const uint8_t *bytes, size_t length,
		   const struct image_target *target, decoder_done_fn *done, void *context,
		   struct problem *problem)
{
	if (decoder->waiting == MAX_WAITING)
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "%d images are waiting to be decoded, which is the limit; try "
				   "again shortly",
				   MAX_WAITING);
	if (!budget_claim(decoder->budget, 0, length, problem))
		return false;

	struct decoding *decoding = memory_new(1, sizeof(*decoding));
	*decoding = (struct decoding){
		.job = { decode, on_decoded },
		.decoder = decoder,
		.bytes = memory_copy(bytes, length),
		.length = length,
		.target = *target,
		.done = done,
		.context = context,
	};
	decoder->waiting++;
	job_queue_push(length <= SMALL_BYTES ? &decoder->small : &decoder->large, &decoding->job);
	return true;
}
