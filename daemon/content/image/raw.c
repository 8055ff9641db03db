#include "daemon/content/image/raw.h"

#include "daemon/base/memory.h"

static const char *const format_words[] = { "gray", "rgb", "rgba", NULL };
static const enum pixel_format formats[] = { PIXEL_GRAY, PIXEL_RGB, PIXEL_RGBA };

void raw_read_format(struct fields *fields, enum pixel_format *format)
{
	int index;

	if (fields_word(fields, "format", format_words, &index))
		*format = formats[index];
}

enum pixel_format raw_format_of(size_t length, int width, int height)
{
	for (size_t i = 0; i < ARRAY_LENGTH(formats); i++) {
		if (length == (size_t)width * (size_t)height * formats[i])
			return formats[i];
	}
	return PIXEL_FORMAT_UNSTATED;
}

bool raw_fits(size_t length, int width, int height, enum pixel_format format)
{
	enum pixel_format found = raw_format_of(length, width, height);

	return found != PIXEL_FORMAT_UNSTATED &&
	       (format == PIXEL_FORMAT_UNSTATED || format == found);
}

bool raw_check(size_t length, int width, int height, enum pixel_format *format,
	       struct problem *problem)
{
	enum pixel_format fitting = raw_format_of(length, width, height);
	int area = width * height;

	for (size_t i = 0; i < ARRAY_LENGTH(formats); i++) {
		if (*format == formats[i] && fitting != formats[i])
			return problem_set(
				problem, PROBLEM_INVALID,
				"the frame has a length of %zu bytes, but %dx%d pixels as "
				"%s take %d",
				length, width, height, format_words[i], area * (int)formats[i]);
	}
	if (fitting == PIXEL_FORMAT_UNSTATED)
		return problem_set(
			problem, PROBLEM_INVALID,
			"the frame has a length of %zu bytes, but %dx%d raw pixels take %d "
			"(gray), %d (rgb) or %d (rgba)",
			length, width, height, area, area * PIXEL_RGB, area * PIXEL_RGBA);
	*format = fitting;
	return true;
}

struct picture *raw_picture(const uint8_t *bytes, int width, int height, enum pixel_format format)
{
	struct picture *picture = picture_new(width, height, 1);
	struct bitmap frame = picture_frame(picture, 0);

	bitmap_import(&frame, bytes, format);
	return picture;
}
