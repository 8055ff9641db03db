/* Scales an image as its rows arrive, holding nothing larger than the result. */
#pragma once

#include "daemon/content/image/scale.h"

/* How the rows that arrive differ from the upright image. All zeros means that they do not. */
struct scaler_input {
	bool transposed;       /* the rows are the image's columns */
	bool mirrored;         /* each row runs backwards */
	bool last_first;       /* the rows are numbered from the far end */
	unsigned shrunk_shift; /* the rows are already shrunk by a factor of 1 << this */
};

/* A range of input pixels, counted at full size, before any shrunk_shift. */
struct scaler_range {
	int start, end;
};

struct scaler;

/* The most that a scaler for @scale allocates. */
size_t scaler_bytes(const struct scale *scale);
/* The part of the input that shows. */
void scaler_reach(const struct scale *scale, struct scaler_input input,
		  struct scaler_range *columns, struct scaler_range *rows);

struct scaler *scaler_new(const struct scale *scale, struct scaler_input input);
void scaler_free(struct scaler *scaler);

/*
 * Rows may come in any order, and one that never comes is transparent. A row may also come in
 * parts, each with zeroes in the place of the others' pixels.
 */
void scaler_add_row(struct scaler *scaler, int y, const struct color *row);
/* Sets every pixel of @result, which has the size that is shown, and starts afresh. */
void scaler_finish(struct scaler *scaler, struct bitmap *result);
