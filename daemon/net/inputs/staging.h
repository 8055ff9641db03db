/*
 * An input's pixels. Levels are collected in a draft, and copied to the shown pixels a whole part
 * at a time.
 */
#pragma once

#include "daemon/content/image/bitmap.h"
#include "daemon/net/inputs/protocol.h"

struct staging_buffer {
	uint8_t *draft, *pixels; /* NULL while there is no layer */
	int channels;            /* of the draft */
	bool changed;
};

/* To start, set @config and leave the rest zero. */
struct staging {
	const struct input_config *config;
	struct staging_buffer items[INPUT_MAX_LAYERS];
};

void staging_draft(struct staging *staging, const struct packet *packet);
void staging_blank_draft(struct staging *staging, size_t part);
/* Copies @part from the draft to the pixels. */
void staging_commit(struct staging *staging, size_t part);

enum pixel_format staging_buffer_format(const struct staging_buffer *buffer);
/* Frees the pixels. */
void staging_buffer_clear(struct staging_buffer *buffer);
