/* An input's pixels. Levels are drafted, and reach a layer's sheet a whole part at a time. */
#pragma once

#include "daemon/content/image/bitmap.h"
#include "daemon/net/inputs/protocol.h"

struct sheet {
	uint8_t *draft, *pixels; /* NULL while there is no layer */
	int channels;            /* of the draft */
	bool changed;
};

/* Starts zeroed but for the configuration. */
struct sheets {
	const struct input_config *config;
	struct sheet items[INPUT_MAX_LAYERS];
};

void sheets_draft(struct sheets *sheets, const struct packet *packet);
void sheets_blank_draft(struct sheets *sheets, size_t part);
/* Makes the draft of @part its pixels. */
void sheets_commit(struct sheets *sheets, size_t part);

enum pixel_format sheet_format(const struct sheet *sheet);
/* Frees the pixels. */
void sheet_clear(struct sheet *sheet);
