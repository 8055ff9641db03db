/* A still or moving picture, shared by the layers that show it and the store that writes it. */
#pragma once

#include <stdatomic.h>

#include "daemon/base/budget.h"
#include "daemon/content/image/bitmap.h"

enum {
	PICTURE_ID_LENGTH = 24,
};

struct picture {
	int width, height;
	size_t frame_count;
	uint32_t *delays_ms;  /* how long each frame shows; above 0 if there are several */
	uint32_t plays;       /* how often it runs before it stays on its last frame; 0 for ever */
	struct color *pixels; /* frame after frame */

	char id[PICTURE_ID_LENGTH + 1]; /* random, in hexadecimal */
	atomic_uint references;
	struct budget *budget; /* that its pixels count against, if any */
};

/* A transparent picture with one reference. Any thread may call these functions. */
struct picture *picture_new(int width, int height, size_t frame_count);
struct picture *picture_ref(struct picture *picture);
/* Takes NULL. */
void picture_unref(struct picture *picture);
/* Counts the pixels against @budget for as long as the picture lives. */
bool picture_claim(struct picture *picture, struct budget *budget, struct problem *problem);
/* Likewise, even if that overdraws it. */
void picture_record(struct picture *picture, struct budget *budget);

/* One frame as a bitmap. It points into the picture, so do not free it. */
struct bitmap picture_frame(const struct picture *picture, size_t frame);
size_t picture_bytes(const struct picture *picture);
/* Whether both have the same frames and timing. */
bool picture_equals(const struct picture *a, const struct picture *b);
