#include "daemon/show/sign/stream.h"

#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/content/pixels.h"

struct stream {
	struct sign *sign;
	char *name, *sender;
	struct layer_properties properties;
	bool fills_canvas;

	uint64_t received, shown; /* numbers of frames */
	unsigned decoding;
	bool closed, keeps; /* a stream lasts until its last image is decoded */
};

struct stream_image {
	struct stream *stream;
	uint64_t number;
	enum fit fit;
	struct stream_waiter waiter;
};

struct layer_properties stream_default_properties(const struct sign *sign)
{
	const struct canvas *canvas = sign_canvas(sign);
	struct layer_properties properties =
		layer_properties_default(canvas->width, canvas->height);

	properties.z = STREAM_Z;
	return properties;
}

void stream_read_properties(struct layer_properties *properties, struct fields *fields)
{
	layer_properties_read(properties, fields);
	if (properties->persist)
		fields_fail(fields, "persist",
			    "a stream never touches the disk; PUT a layer instead");
}

struct stream *stream_open(struct sign *sign, const char *name,
			   const struct layer_properties *properties, const char *sender)
{
	struct stream *stream = memory_new(1, sizeof(*stream));

	stream->sign = sign;
	stream->name = memory_copy_text(name);
	stream->sender = memory_copy_text(sender);
	stream->properties = *properties;
	stream->fills_canvas = properties->width == sign_canvas(sign)->width &&
			       properties->height == sign_canvas(sign)->height;
	return stream;
}

static struct layer *own_layer(const struct stream *stream)
{
	struct layer *layer = canvas_find(sign_canvas(stream->sign), stream->name);

	return layer && layer->feed.stream == stream ? layer : NULL;
}

void stream_set_sender(struct stream *stream, const char *sender)
{
	if (strcmp(stream->sender, sender) == 0)
		return;

	struct layer *layer = own_layer(stream);

	free(stream->sender);
	stream->sender = memory_copy_text(sender);
	if (layer)
		snprintf(layer->feed.sender, sizeof(layer->feed.sender), "%s", sender);
}

static void finish(struct stream *stream)
{
	struct layer *layer = own_layer(stream);

	if (layer && stream->keeps)
		sign_release_layer(stream->sign, layer);
	else if (layer)
		sign_remove_layer(stream->sign, layer);
	free(stream->sender);
	free(stream->name);
	free(stream);
}

void stream_close(struct stream *stream, bool keep)
{
	if (!stream)
		return;
	stream->closed = true;
	stream->keeps = keep;
	if (stream->decoding == 0)
		finish(stream);
}

static bool may_replace(const struct layer *namesake, struct problem *problem)
{
	return !namesake || !layer_must_persist(namesake) ||
	       problem_set(problem, PROBLEM_CONFLICT,
			   "layer \"%s\" persists, and a stream would lose it; delete it, or "
			   "stream to another name",
			   namesake->name);
}

/* Takes over @picture. */
static bool put_layer(struct stream *stream, const struct content_type *type,
		      struct picture *picture, enum fit fit, struct problem *problem)
{
	const struct canvas *canvas = sign_canvas(stream->sign);
	const struct layer *own = own_layer(stream);
	struct moment now = moment_now();
	struct layer *layer =
		layer_new(stream->name, own ? &own->properties : &stream->properties,
			  pixels_new(type, picture, fit, own ? own->content : NULL, now), now);

	if (!may_replace(canvas_find(canvas, stream->name), problem) ||
	    !may_replace(canvas_find_message(canvas, stream->name), problem) ||
	    !canvas_has_room(canvas, layer, problem)) {
		layer_free(layer);
		return false;
	}
	if (own)
		layer->feed = own->feed;
	layer->feed.stream = stream;
	layer->is_placed = true;
	snprintf(layer->feed.sender, sizeof(layer->feed.sender), "%s", stream->sender);
	sign_put_layer(stream->sign, layer);
	return true;
}

/* After a reload, a sender may go on at the old size, and be scaled, or take up the new one. */
static void follow_canvas(struct stream *stream, size_t length, enum pixel_format format)
{
	const struct canvas *canvas = sign_canvas(stream->sign);

	if (stream->fills_canvas &&
	    !raw_fits(length, stream->properties.width, stream->properties.height, format) &&
	    raw_fits(length, canvas->width, canvas->height, format)) {
		stream->properties.width = canvas->width;
		stream->properties.height = canvas->height;
	}
}

bool stream_show(struct stream *stream, const uint8_t *bytes, size_t length,
		 enum pixel_format format, struct problem *problem)
{
	follow_canvas(stream, length, format);

	int width = stream->properties.width, height = stream->properties.height;
	if (!raw_check(length, width, height, &format, problem))
		return false;
	stream->shown = ++stream->received;

	struct layer *layer = own_layer(stream);
	struct picture *picture = layer && layer->content->type == &pixels_content
					  ? pixels_picture(layer->content)
					  : NULL;

	if (!picture || picture->width != width || picture->height != height)
		return put_layer(stream, &pixels_content, raw_picture(bytes, width, height, format),
				 FIT_CONTAIN, problem);

	struct bitmap frame = picture_frame(picture, 0);
	bitmap_import(&frame, bytes, format);
	sign_touch_layer(stream->sign, layer);
	return true;
}

static void on_decoded(void *context, struct picture *picture, const struct problem *undecoded)
{
	struct stream_image *image = context;
	struct stream *stream = image->stream;
	bool late = image->number < stream->shown || (stream->closed && !stream->keeps);
	const struct problem *failure = undecoded;
	struct problem problem;

	if (picture && late)
		picture_unref(picture);
	else if (picture && put_layer(stream, &image_content, picture, image->fit, &problem))
		stream->shown = image->number;
	else if (picture)
		failure = &problem;

	stream->decoding--;
	if (!stream->closed)
		image->waiter.done(image->waiter.context, image->waiter.tag, late, failure);
	else if (stream->decoding == 0)
		finish(stream);
	free(image);
}

bool stream_show_image(struct stream *stream, const uint8_t *bytes, size_t length, enum fit fit,
		       struct stream_waiter waiter, struct problem *problem)
{
	const struct layer *own = own_layer(stream);
	const struct layer_properties *size = own ? &own->properties : &stream->properties;
	struct image_target target = { size->width, size->height, fit };
	struct stream_image *image = memory_new(1, sizeof(*image));
	uint8_t *copy = memory_copy(bytes, length);

	*image = (struct stream_image){ stream, ++stream->received, fit, waiter };
	if (!decoder_start(sign_decoder(stream->sign), (struct decoder_input){ copy, copy, length },
			   &target, on_decoded, image, problem)) {
		free(image);
		return false;
	}
	stream->decoding++;
	return true;
}

bool stream_has_layer(const struct stream *stream)
{
	return own_layer(stream);
}

bool stream_is_decoding(const struct stream *stream)
{
	return stream->decoding > 0;
}
