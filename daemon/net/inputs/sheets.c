#include "daemon/net/inputs/sheets.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

struct span {
	size_t start, length;
};

static struct sheet *sheet_of(struct sheets *sheets, size_t part)
{
	return &sheets->items[input_config_layer_of(sheets->config, part)];
}

/* The bytes of the draft that are the part's. */
static struct span span_of(struct sheets *sheets, size_t part)
{
	const struct input_config *config = sheets->config;
	size_t all = config->pixel_count * sheet_of(sheets, part)->channels;
	size_t size = (size_t)config->universe_size;

	if (config->protocol->parts != PARTS_UNIVERSES)
		return (struct span){ 0, all };
	return (struct span){ part * size, MIN(size, all - part * size) };
}

void sheets_draft(struct sheets *sheets, const struct packet *packet)
{
	const struct input_config *config = sheets->config;
	struct sheet *sheet = sheet_of(sheets, packet->part);

	if (sheet->channels != packet->channels) {
		sheet_clear(sheet);
		sheet->channels = packet->channels;
		sheet->draft = memory_new(config->pixel_count, sheet->channels);
		sheet->pixels = memory_new(config->pixel_count, sheet_format(sheet));
	}

	struct span span = span_of(sheets, packet->part);

	if (config->protocol->paint)
		config->protocol->paint(config, packet, sheet->draft);
	else
		memcpy(sheet->draft + span.start + packet->offset, packet->levels,
		       MIN(packet->length, span.length - packet->offset));
}

void sheets_blank_draft(struct sheets *sheets, size_t part)
{
	struct sheet *sheet = sheet_of(sheets, part);
	struct span span = span_of(sheets, part);

	if (sheet->draft)
		memset(sheet->draft + span.start, 0, span.length);
}

static void add_white(uint8_t *rgb, const uint8_t *rgbw, size_t count)
{
	for (; count > 0; count--, rgbw += CHANNELS_RGBW) {
		for (int i = 0; i < PIXEL_RGB; i++)
			*rgb++ = (uint8_t)MIN(rgbw[i] + rgbw[PIXEL_RGB], UINT8_MAX);
	}
}

void sheets_commit(struct sheets *sheets, size_t part)
{
	struct sheet *sheet = sheet_of(sheets, part);
	struct span span = span_of(sheets, part);

	if (sheet->channels == CHANNELS_RGBW)
		add_white(sheet->pixels, sheet->draft, sheets->config->pixel_count);
	else
		memcpy(sheet->pixels + span.start, sheet->draft + span.start, span.length);
	sheet->changed = true;
}

enum pixel_format sheet_format(const struct sheet *sheet)
{
	return sheet->channels == PIXEL_GRAY ? PIXEL_GRAY : PIXEL_RGB;
}

void sheet_clear(struct sheet *sheet)
{
	free(sheet->draft);
	free(sheet->pixels);
	*sheet = (struct sheet){ 0 };
}
