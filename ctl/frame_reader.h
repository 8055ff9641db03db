/* Cuts standard input into frames of a layer's size. */
#pragma once

#include "ctl/buffer.h"
#include "ctl/print.h"
#include "daemon/content/image/decode.h"

enum frame_source {
	SOURCE_UNKNOWN, /* images if the input starts as one, and else raw */
	SOURCE_RAW,
	SOURCE_IMAGES, /* PPM or PGM, which become RGBA */
};

/* The caller sets the first three, and zeroes the rest. */
struct frame_reader {
	enum frame_source source;
	enum pixel_format format; /* of raw frames */
	struct image_target target;

	uint64_t frames; /* that have been given out */
	bool ended;      /* there is nothing more to read */

	struct buffer input;
	size_t start;             /* of the next frame in the input */
	size_t scanned;           /* of a plain image: its bytes so far, */
	uint64_t samples_scanned; /* and the samples in them */
	struct bitmap fitted;
};

struct frame {
	const uint8_t *bytes; /* NULL for none; good until the reader's next call */
	size_t length;
};

void frame_reader_clear(struct frame_reader *reader);
/* Reads once. */
int frame_reader_fill(struct frame_reader *reader);
/* The next frame, if all of it has been read. Once `ended`, one that is cut off is an error. */
int frame_reader_next(struct frame_reader *reader, struct frame *frame);
