/* Cuts standard input into frames of a layer's size. */
#pragma once

#include "ctl/buffer.h"
#include "ctl/print.h"
#include "daemon/content/image/decode.h"

enum frame_source {
	SOURCE_UNKNOWN, /* images if the input starts like one, otherwise raw */
	SOURCE_RAW,
	SOURCE_IMAGES, /* PPM or PGM, which become RGBA */
};

/* The caller sets @source, @format and @target, and zeroes the rest. */
struct frame_reader {
	enum frame_source source;
	enum pixel_format format; /* of raw frames */
	struct image_target target;

	uint64_t frames; /* how many have been returned */
	bool ended;      /* there is nothing more to read */

	struct buffer input;
	size_t start;             /* of the next frame in the input */
	size_t scanned;           /* the bytes of a plain (text) image that are scanned so far */
	uint64_t samples_scanned; /* the samples in those bytes */
	struct bitmap fitted;
};

struct frame {
	const uint8_t *bytes; /* NULL for none; good until the reader's next call */
	size_t length;
};

void frame_reader_clear(struct frame_reader *reader);
/* Makes one read() of standard input. */
int frame_reader_fill(struct frame_reader *reader);
/* Gives the next frame if all of it has been read. After `ended`, a partial frame is an error. */
int frame_reader_next(struct frame_reader *reader, struct frame *frame);
