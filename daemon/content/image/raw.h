/* Telling what raw pixels are from their length, or from a `format` that says so. */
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
/* Settles *@format, stated or not, for @length bytes; the problem gives the lengths that fit. */
bool raw_check(size_t length, int width, int height, enum pixel_format *format,
	       struct problem *problem);
/* A still picture of pixels that have been checked. */
struct picture *raw_picture(const uint8_t *bytes, int width, int height, enum pixel_format format);
