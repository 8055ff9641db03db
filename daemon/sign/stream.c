#include "daemon/sign/stream.h"

#include "daemon/base/memory.h"
#include "daemon/content/pixels.h"

enum {
	STREAM_Z = 100,
};

struct stream {
	struct sign *sign;
	char *name, *sender;
	struct layer_properties properties;
};

struct layer_properties stream_default_properties(const struct sign *sign)
{
	const struct canvas *canvas = sign_canvas(sign);
	struct layer_properties properties =
		layer_properties_default(canvas->width, canvas->height);

	properties.z = STREAM_Z;
	return properties;
}

struct stream *stream_open(struct sign *sign, const char *name,
			   const struct layer_properties *properties, const char *sender)
{
	struct stream *stream = memory_new(1, sizeof(*stream));

	stream->sign = sign;
	stream->name = memory_copy_text(name);
	stream->sender = memory_copy_text(sender);
	stream->properties = *properties;
	return stream;
}

static struct layer *own_layer(const struct stream *stream)
{
	struct layer *layer = canvas_find(sign_canvas(stream->sign), stream->name);

	return layer && layer->feed.stream == stream ? layer : NULL;
}

void stream_close(struct stream *stream, bool keep)
{
	if (!stream)
		return;

	struct layer *layer = own_layer(stream);
	if (layer && keep)
		sign_release_layer(stream->sign, layer);
	else if (layer)
		sign_remove_layer(stream->sign, layer);
	free(stream->sender);
	free(stream->name);
	free(stream);
}

/* Takes over @content. */
static bool put_layer(struct stream *stream, struct content *content, struct problem *problem)
{
	if (!canvas_has_room(sign_canvas(stream->sign), stream->name, problem)) {
		content_free(content);
		return false;
	}

	const struct layer *own = own_layer(stream);
	struct layer *layer =
		layer_new(stream->name, own ? &own->properties : &stream->properties, content);

	if (own)
		layer->feed = own->feed;
	layer->feed.stream = stream;
	snprintf(layer->feed.sender, sizeof(layer->feed.sender), "%s", stream->sender);
	sign_put_layer(stream->sign, layer);
	return true;
}

bool stream_show(struct stream *stream, const uint8_t *bytes, size_t length,
		 enum pixel_format format, struct problem *problem)
{
	int width = stream->properties.width, height = stream->properties.height;

	if (!raw_check(length, width, height, &format, problem))
		return false;

	struct layer *layer = own_layer(stream);
	struct bitmap *bitmap = layer ? pixels_bitmap(layer->content) : NULL;

	if (bitmap && bitmap->width == width && bitmap->height == height) {
		bitmap_import(bitmap, bytes, format);
		sign_touch_layer(stream->sign, layer);
		return true;
	}

	struct content *content = pixels_new(width, height);
	bitmap_import(pixels_bitmap(content), bytes, format);
	return put_layer(stream, content, problem);
}
