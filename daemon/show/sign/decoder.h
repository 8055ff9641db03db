/* Decodes images off the loop. */
#pragma once

#include "daemon/base/job_queue.h"
#include "daemon/content/image/decode.h"

/* Takes over a reference to @picture; with NULL, there is a @problem. */
typedef void decoder_done_fn(void *context, struct picture *picture, const struct problem *problem);

struct decoder_input {
	uint8_t *buffer; /* an allocation, in which the bytes lie */
	const uint8_t *bytes;
	size_t length;
	/* If the bytes only spell the image out: turns them into it, in place. Else NULL. */
	bool (*unwrap)(uint8_t *bytes, size_t *length, struct problem *problem);
};

/* While it has work, it keeps the loop running and must stay where it is. */
struct decoder {
	struct budget *budget;
	struct job_queue small, large; /* so that a photo does not hold up a stream of images */
	unsigned waiting;
};

void decoder_init(struct decoder *decoder, uv_loop_t *loop, struct budget *budget);
/* Takes over the buffer of @input. Unless this fails, @done is called later, once. */
bool decoder_start(struct decoder *decoder, struct decoder_input input,
		   const struct image_target *target, decoder_done_fn *done, void *context,
		   struct problem *problem);
