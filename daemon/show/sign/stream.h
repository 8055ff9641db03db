/* A sender of frames, whose layer appears with the first and goes when the sender does. */
#pragma once

#include "daemon/content/image/raw.h"
#include "daemon/show/sign/sign.h"

struct stream;

/* The defaults for a stream's layer, which lies above ordinary ones. */
struct layer_properties stream_default_properties(const struct sign *sign);
/* As layer_properties_read(), but a stream cannot persist. */
void stream_read_properties(struct layer_properties *properties, struct fields *fields);

/* @name has been checked; @sender says who it is, for people. The sign must outlive the stream. */
struct stream *stream_open(struct sign *sign, const char *name,
			   const struct layer_properties *properties, const char *sender);
/* For a stream that another sender has taken over. */
void stream_set_sender(struct stream *stream, const char *sender);
/* Removes the layer, unless told to @keep it or something else has replaced it. Takes NULL. */
void stream_close(struct stream *stream, bool keep);

/*
 * Shows raw pixels of the size that the stream was opened with; @format may be unstated. What
 * others changed of the layer's properties stays. Allocates only when the layer has to be made.
 */
bool stream_show(struct stream *stream, const uint8_t *bytes, size_t length,
		 enum pixel_format format, struct problem *problem);

/* @problem is NULL if the image is on the canvas now, or was overtaken by a later frame (@late). */
typedef void stream_image_fn(void *context, uint64_t tag, bool late, const struct problem *problem);

struct stream_waiter {
	stream_image_fn *done;
	void *context;
	uint64_t tag;
};

/* Shows an image once it is decoded. @waiter is told then, unless the stream has been closed. */
bool stream_show_image(struct stream *stream, const uint8_t *bytes, size_t length, enum fit fit,
		       struct stream_waiter waiter, struct problem *problem);
/* False before the first frame, and once the layer has been deleted or replaced. */
bool stream_has_layer(const struct stream *stream);
bool stream_is_decoding(const struct stream *stream);
