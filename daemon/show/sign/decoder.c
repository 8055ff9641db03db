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
	struct decoder_input input;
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
	const struct decoder_input *input = &decoding->input;
	uint8_t *bytes = input->buffer + (input->bytes - input->buffer);
	size_t length = input->length;

	if (!input->unwrap || input->unwrap(bytes, &length, &decoding->problem))
		decoding->picture =
			image_decode(bytes, length, &decoding->target, budget, &decoding->problem);
	free(input->buffer);
	budget_release(budget, input->length);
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

static bool admit(struct decoder *decoder, size_t length, struct problem *problem)
{
	if (decoder->waiting == MAX_WAITING)
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "%d images are waiting to be decoded, which is the limit; try "
				   "again shortly",
				   MAX_WAITING);
	return budget_claim(decoder->budget, 0, length, problem);
}

bool decoder_start(struct decoder *decoder, struct decoder_input input,
		   const struct image_target *target, decoder_done_fn *done, void *context,
		   struct problem *problem)
{
	if (!admit(decoder, input.length, problem)) {
		free(input.buffer);
		return false;
	}

	struct decoding *decoding = memory_new(1, sizeof(*decoding));
	*decoding = (struct decoding){
		.job = { decode, on_decoded },
		.decoder = decoder,
		.input = input,
		.target = *target,
		.done = done,
		.context = context,
	};
	decoder->waiting++;
	job_queue_push(input.length <= SMALL_BYTES ? &decoder->small : &decoder->large,
		       &decoding->job);
	return true;
}
