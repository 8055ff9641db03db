#include "daemon/net/inputs/levels.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

struct span {
	size_t start, length;
};

static struct span span_of(const struct levels *levels, const struct input_config *config,
			   size_t part)
{
	size_t all = config->pixel_count * levels->channels;
	size_t size = config->protocol->parts == PARTS_UNIVERSES ? (size_t)config->universe_size
								 : all / config->part_count;

	return (struct span){ part * size, MIN(size, all - part * size) };
}

static void set_channels(struct levels *levels, const struct input_config *config, int channels)
{
	if (levels->channels == channels)
		return;
	free(levels->bytes);
	*levels = (struct levels){ memory_new(config->pixel_count, channels), channels };
}

void levels_write(struct levels *levels, const struct input_config *config,
		  const struct packet *packet)
{
	set_channels(levels, config, packet->channels);

	struct span span = span_of(levels, config, packet->part);

	if (config->protocol->paint)
		config->protocol->paint(config, packet, levels->bytes);
	else
		memcpy(levels->bytes + span.start + packet->offset, packet->levels,
		       MIN(packet->length, span.length - packet->offset));
}

void levels_copy_part(struct levels *levels, const struct input_config *config,
		      const struct levels *source, size_t part)
{
	struct span span = span_of(source, config, part);

	set_channels(levels, config, source->channels);
	memcpy(levels->bytes + span.start, source->bytes + span.start, span.length);
}

void levels_blank_part(struct levels *levels, const struct input_config *config, size_t part)
{
	struct span span = span_of(levels, config, part);

	memset(levels->bytes + span.start, 0, span.length);
}

void levels_add_white(const struct levels *levels, size_t pixel_count, uint8_t *rgb)
{
	for (const uint8_t *rgbw = levels->bytes; pixel_count-- > 0; rgbw += CHANNELS_RGBW) {
		for (int i = 0; i < PIXEL_RGB; i++)
			*rgb++ = (uint8_t)MIN(rgbw[i] + rgbw[PIXEL_RGB], UINT8_MAX);
	}
}

void levels_clear(struct levels *levels)
{
	free(levels->bytes);
	*levels = (struct levels){ 0 };
}
