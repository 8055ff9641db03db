/* Works out the format of raw pixels from their length, or checks it against a stated `format`. */
#pragma once

#include "daemon/base/fields.h"
#include "daemon/content/image/picture.h"

#define PIXEL_FORMAT_UNSTATED ((enum pixel_format)0)

/* Reads the key "format", if it is given. */
void raw_read_format(struct fields *fields, enum pixel_format *format);
/* The format in which @length bytes are @width x @height pixels, or PIXEL_FORMAT_UNSTATED. */
enum pixel_format raw_format_of(size_t length, int width, int height);
/* Whether @length bytes are @width x @height pixels, in @format if that is stated. */
bool raw_fits(size_t length, int width, int height, enum pixel_format format);
/*
 * Checks @length against *@format, or sets *@format from it if unstated. The problem lists the
 * lengths that would fit.
 */
bool raw_check(size_t length, int width, int height, enum pixel_format *format,
	       struct problem *problem);
/* Makes a still picture from pixels whose length has been checked. */
struct picture *raw_picture(const uint8_t *bytes, int width, int height, enum pixel_format format);
