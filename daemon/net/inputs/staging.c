#include "daemon/net/inputs/staging.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

struct span {
	size_t start, length;
};

static struct staging_buffer *buffer_of(struct staging *staging, size_t part)
{
	return &staging->items[input_config_layer_of(staging->config, part)];
}

/* The bytes of the draft that are the part's. */
static struct span span_of(struct staging *staging, size_t part)
{
	const struct input_config *config = staging->config;
	size_t all = config->pixel_count * buffer_of(staging, part)->channels;
	size_t size = (size_t)config->universe_size;

	if (config->protocol->parts != PARTS_UNIVERSES)
		return (struct span){ 0, all };
	return (struct span){ part * size, MIN(size, all - part * size) };
}

void staging_draft(struct staging *staging, const struct packet *packet)
{
	const struct input_config *config = staging->config;
	struct staging_buffer *buffer = buffer_of(staging, packet->part);

	if (buffer->channels != packet->channels) {
		staging_buffer_clear(buffer);
		buffer->channels = packet->channels;
		buffer->draft = memory_new(config->pixel_count, buffer->channels);
		buffer->pixels = memory_new(config->pixel_count, staging_buffer_format(buffer));
	}

	struct span span = span_of(staging, packet->part);

	if (config->protocol->paint)
		config->protocol->paint(config, packet, buffer->draft);
	else
		memcpy(buffer->draft + span.start + packet->offset, packet->levels,
		       MIN(packet->length, span.length - packet->offset));
}

void staging_blank_draft(struct staging *staging, size_t part)
{
	struct staging_buffer *buffer = buffer_of(staging, part);
	struct span span = span_of(staging, part);

	if (buffer->draft)
		memset(buffer->draft + span.start, 0, span.length);
}

static void add_white(uint8_t *rgb, const uint8_t *rgbw, size_t count)
{
	for (; count > 0; count--, rgbw += CHANNELS_RGBW) {
		for (int i = 0; i < PIXEL_RGB; i++)
			*rgb++ = (uint8_t)MIN(rgbw[i] + rgbw[PIXEL_RGB], UINT8_MAX);
	}
}

void staging_commit(struct staging *staging, size_t part)
{
	struct staging_buffer *buffer = buffer_of(staging, part);
	struct span span = span_of(staging, part);

	if (buffer->channels == CHANNELS_RGBW)
		add_white(buffer->pixels, buffer->draft, staging->config->pixel_count);
	else
		memcpy(buffer->pixels + span.start, buffer->draft + span.start, span.length);
	buffer->changed = true;
}

enum pixel_format staging_buffer_format(const struct staging_buffer *buffer)
{
	return buffer->channels == PIXEL_GRAY ? PIXEL_GRAY : PIXEL_RGB;
}

void staging_buffer_clear(struct staging_buffer *buffer)
{
	free(buffer->draft);
	free(buffer->pixels);
	*buffer = (struct staging_buffer){ 0 };
}
