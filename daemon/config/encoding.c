#include "daemon/config/encoding.h"

#include <iconv.h>
#include <stdint.h>
#include <string.h>

#include "daemon/base/memory.h"

/*
 * A file starts with a byte-order mark or an ASCII character. The zero bytes round such a character
 * reveal the encoding.
 */
static const struct wide_encoding {
	const char *name;
	size_t unit, low_byte;
	const char *mark;
} wide_encodings[] = {
	{ "UTF-32LE", 4, 0, "\xFF\xFE\0\0" },
	{ "UTF-32BE", 4, 3, "\0\0\xFE\xFF" },
	{ "UTF-16LE", 2, 0, "\xFF\xFE" },
	{ "UTF-16BE", 2, 1, "\xFE\xFF" },
};

static bool starts_in(const struct wide_encoding *encoding, const char *bytes, size_t length)
{
	if (length < encoding->unit)
		return false;
	if (memcmp(bytes, encoding->mark, encoding->unit) == 0)
		return true;
	for (size_t i = 0; i < encoding->unit; i++) {
		if ((bytes[i] != 0) != (i == encoding->low_byte))
			return false;
	}
	return true;
}

/* Converts as much as it can. Returns whether that was the whole input. */
static bool convert(const char *encoding, const char *bytes, size_t length, char *text,
		    size_t *text_length)
{
	iconv_t converter = iconv_open("UTF-8", encoding);
	char *in = (char *)bytes, *out = text;
	size_t room = 2 * length;

	if ((intptr_t)converter != -1) {
		iconv(converter, &in, &length, &out, &room);
		iconv_close(converter);
	}
	*text_length = (size_t)(out - text);
	return length == 0;
}

/* Turns CR LF and CR into LF, up to the first NUL. Returns the number of the NUL's line. */
static int unify_line_ends(char *text)
{
	char *out = text;
	int line = 1;

	for (const char *in = text; *in; in++) {
		if (in[0] == '\r' && in[1] == '\n')
			continue;
		*out = (char)(*in == '\r' ? '\n' : *in);
		line += *out++ == '\n';
	}
	*out = '\0';
	return line;
}

char *encoding_decode(const void *bytes, size_t length, struct problem *problem)
{
	char *text = memory_new(length + 1, 2);
	const char *wide = NULL;
	bool whole = true;

	for (size_t i = 0; i < ARRAY_LENGTH(wide_encodings) && !wide; i++) {
		if (starts_in(&wide_encodings[i], bytes, length))
			wide = wide_encodings[i].name;
	}
	if (wide)
		whole = convert(wide, bytes, length, text, &length);
	else if (length > 0)
		memcpy(text, bytes, length);

	bool has_zero = strlen(text) < length;
	int line = unify_line_ends(text);

	if (whole && !has_zero)
		return text;
	problem_describe(problem, PROBLEM_INVALID,
			 "line %d: this is not %s text; save the file as plain text in UTF-8", line,
			 wide ? wide : "UTF-8");
	free(text);
	return NULL;
}
