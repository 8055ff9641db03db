/* GET /frame */
#include "daemon/base/memory.h"
#include "daemon/net/api/layer_request.h"
#include "daemon/net/api/routes.h"
#include "daemon/show/canvas/blend.h"

enum {
	MAX_SCALE = 64,
	MAX_SCALED_PIXELS = 4 << 20, /* PNGs are made one at a time, so each has to be quick */
};

enum frame_format {
	FRAME_PNG,
	FRAME_RGB,
	FRAME_GRAY,
};

enum frame_source {
	SOURCE_CANVAS,
	SOURCE_LEDS,
};

struct frame_query {
	int format, source, scale;
	const char *layer; /* or NULL for all */
};

static bool read_query(struct api_call *call, size_t area, struct frame_query *query)
{
	static const char *const formats[] = { "png", "rgb", "gray", NULL };
	static const char *const sources[] = { "canvas", "leds", NULL };
	int max_scale = MAX_SCALE;
	struct fields fields;

	while (area * (size_t)max_scale * (size_t)max_scale > MAX_SCALED_PIXELS)
		max_scale--;

	*query = (struct frame_query){ FRAME_PNG, SOURCE_CANVAS, 1 };
	if (!call_begin_fields(call, &fields))
		return false;
	fields_word(&fields, "format", formats, &query->format);
	fields_word(&fields, "source", sources, &query->source);
	fields_int(&fields, "scale", UNIT_NONE, 1, max_scale, &query->scale);
	if (fields_name(&fields, "layer", &query->layer) && query->source == SOURCE_LEDS)
		fields_fail(&fields, "layer", "the LEDs show all layers; leave out \"source\"");
	if (query->scale > 1 && query->format != FRAME_PNG)
		fields_fail(&fields, "scale", "only a PNG is scaled; leave out \"format\"");
	return fields_end(&fields);
}

/* The caller frees them. NULL on a problem. */
static uint8_t *read_pixels(struct api_call *call, const struct frame_query *query)
{
	const struct canvas *canvas = sign_canvas(call->sign);

	if (!query->layer) {
		uint8_t *pixels = memory_copy(sign_pixels(call->sign), canvas_bytes(canvas));

		if (query->source == SOURCE_LEDS)
			output_read_leds(sign_output(call->sign), pixels);
		return pixels;
	}
	call_keep_name(call, query->layer);

	struct layer *layer = layer_request_find(call);

	if (!layer)
		return NULL;

	uint8_t *pixels = memory_new(canvas_bytes(canvas), 1);

	layer_draw(layer, canvas->values, moment_now());
	blend_bitmap(pixels, canvas->width, canvas->height, &layer->bitmap, &layer->properties);
	return pixels;
}

bool frame_get(struct api_call *call)
{
	const struct canvas *canvas = sign_canvas(call->sign);
	size_t length = canvas_bytes(canvas), area = length / PIXEL_RGB;
	struct frame_query query;

	if (!read_query(call, area, &query))
		return false;

	uint8_t *pixels = read_pixels(call, &query);

	if (!pixels)
		return false;
	if (query.format == FRAME_PNG)
		return call_answer_png(call, pixels, canvas->width, canvas->height, query.scale);
	if (query.format == FRAME_GRAY) {
		for (size_t i = 0; i < area; i++) {
			const uint8_t *rgb = pixels + i * PIXEL_RGB;

			pixels[i] = color_luma(rgb[0], rgb[1], rgb[2]);
		}
		length = area;
	}
	return call_answer_bytes(call, "application/octet-stream", pixels, length);
}
