/* Flaschen-Taschen: a binary PPM (or PGM) in each datagram, with its place. */
#include <ctype.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/content/image/bitmap.h"
#include "daemon/net/inputs/protocol.h"

enum {
	X,
	Y,
	Z,
	AXES,
	FARTHEST = 1000000, /* beyond any layer, and far from overflowing */
};

static const char place_comment[] = "#FT:";

static const uint8_t *end_of_line(const uint8_t *at, const uint8_t *end)
{
	while (at < end && *at != '\n' && *at != '\r')
		at++;
	return at;
}

/* Comments count as space. */
static const uint8_t *skip_space(const uint8_t *at, const uint8_t *end)
{
	while (at < end && (isspace(*at) || !*at || *at == '#'))
		at = *at == '#' ? end_of_line(at, end) : at + 1;
	return at;
}

/* Reads up to three numbers; an axis that is left out keeps its value. */
static bool read_place(const uint8_t *at, const uint8_t *end, int place[AXES])
{
	for (int axis = X; (at = skip_space(at, end)) < end; axis++) {
		bool negative = *at == '-';
		int number = 0;

		at += negative || *at == '+';
		if (axis == AXES || at == end || !isdigit(*at))
			return false;
		for (; at < end && isdigit(*at); at++)
			number = MIN(number * 10 + (*at - '0'), FARTHEST);
		place[axis] = negative ? -number : number;
	}
	return true;
}

static bool read_comment(const uint8_t *text, const uint8_t *end, int place[AXES])
{
	const uint8_t *start =
		memmem(text, (size_t)(end - text), place_comment, strlen(place_comment));

	return !start || read_place(start + strlen(place_comment), end_of_line(start, end), place);
}

/* Finds the pixels of the layer that the picture covers. */
static void cover(const struct input_config *config, struct packet *packet)
{
	int width = config->properties.width, left = MAX(packet->x, 0), top = MAX(packet->y, 0);
	int right = MIN(packet->x + packet->image.width, width);
	int bottom = MIN(packet->y + packet->image.height, config->properties.height);

	packet->rows = 0;
	if (right <= left || bottom <= top)
		return;
	packet->part = (size_t)top * width + left;
	packet->columns = (size_t)(right - left);
	packet->rows = (size_t)(bottom - top);
}

static enum drop parse(const struct input_config *config, const uint8_t *bytes, size_t length,
		       struct packet *packet)
{
	struct pnm_header *image = &packet->image;
	struct problem problem;
	enum pnm_status status = pnm_header_parse(bytes, length, image, &problem);
	int place[AXES] = { 0 };

	if (status == PNM_WRONG)
		return image->channels ? DROP_MALFORMED : DROP_FOREIGN;
	if (status == PNM_NEEDS_MORE)
		return DROP_SHORT;
	if (image->plain)
		return DROP_UNSUPPORTED;
	if (pnm_raster_bytes(image) > length - image->length)
		return DROP_SHORT;
	packet->levels = bytes + image->length;
	packet->length = (size_t)pnm_raster_bytes(image);

	const uint8_t *footer = packet->levels + packet->length, *end = bytes + length;

	if (!read_comment(bytes, packet->levels, place) || !read_comment(footer, end, place) ||
	    !read_place(footer, end, place))
		return DROP_MALFORMED;
	packet->channels = PIXEL_RGB;
	packet->x = place[X];
	packet->y = place[Y];
	packet->layer = (size_t)place[Z];
	cover(config, packet);
	return packet->layer < INPUT_MAX_LAYERS ? DROP_NONE : DROP_OUT_OF_RANGE;
}

static uint8_t level_at(const struct packet *packet, size_t index)
{
	int most = packet->image.maxval;
	int level =
		most > UINT8_MAX ? read_be16(packet->levels + 2 * index) : packet->levels[index];

	if (most == UINT8_MAX)
		return (uint8_t)level;
	return (uint8_t)((MIN(level, most) * UINT8_MAX + most / 2) / most);
}

static void paint(const struct input_config *config, const struct packet *packet, uint8_t *pixels)
{
	const struct pnm_header *image = &packet->image;
	int width = config->properties.width;
	int left = MAX(packet->x, 0), top = MAX(packet->y, 0);

	for (int y = top; y < top + (int)packet->rows; y++) {
		for (int x = left; x < left + (int)packet->columns; x++) {
			int from =
				((y - packet->y) * image->width + x - packet->x) * image->channels;
			uint8_t *to = pixels + (y * width + x) * PIXEL_RGB;

			for (int i = 0; i < PIXEL_RGB; i++)
				to[i] = level_at(packet, from + i % image->channels);
		}
	}
}

const struct protocol flaschen_protocol = {
	.name = "flaschen",
	.port = 1337,
	.timeout = 15,
	.yield_ms = YIELD_MS,
	.is_scripted = true,
	.upper_layers = INPUT_MAX_LAYERS - 1,
	.parts = PARTS_PIXELS,
	.parse = parse,
	.paint = paint,
};
