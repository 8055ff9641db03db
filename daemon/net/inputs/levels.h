/* A layer's channels, as a sender writes them. */
#pragma once

#include "daemon/content/image/bitmap.h"
#include "daemon/net/inputs/protocol.h"

/* Starts zeroed. */
struct levels {
	uint8_t *bytes; /* NULL until something is written */
	int channels;   /* of a pixel */
};

/* These two start from black if the number of channels changes. */
void levels_write(struct levels *levels, const struct input_config *config,
		  const struct packet *packet);
void levels_copy_part(struct levels *levels, const struct input_config *config,
		      const struct levels *source, size_t part);
void levels_blank_part(struct levels *levels, const struct input_config *config, size_t part);
/* Turns RGBW into RGB, with the white added to each colour. */
void levels_add_white(const struct levels *levels, size_t pixel_count, uint8_t *rgb);
void levels_clear(struct levels *levels);
