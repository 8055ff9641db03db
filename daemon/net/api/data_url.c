#include "daemon/net/api/data_url.h"

#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/base64.h"
#include "daemon/base/url.h"
#include "daemon/content/image/decode.h"

#define SCHEME "data:"

enum {
	SAMPLE_DIGITS = 64,
	OPENING_BYTES = 1024,
};

/* The comma that ends a URL's head, or NULL. "Data: 5, 6" is a text, since it has no type. */
static const uint8_t *find_comma(const uint8_t *text, size_t length)
{
	size_t start = strlen(SCHEME);

	if (length <= start || memcmp(text, SCHEME, start) != 0)
		return NULL;

	const uint8_t *comma = memchr(text, ',', MIN(length, MEDIA_TYPE_SIZE));
	size_t head = comma ? (size_t)(comma - text) : 0;
	bool has_type = memchr(text, '/', head) || memchr(text, ';', head) || head == start;

	return has_type && text[start] != ' ' ? comma : NULL;
}

static bool is_bare_image(const uint8_t *text, size_t length)
{
	uint8_t sample[SAMPLE_DIGITS];
	size_t count;

	return length >= SAMPLE_DIGITS / 2 && !memchr(text, ' ', SAMPLE_DIGITS / 2) &&
	       base64_decode((const char *)text, MIN(length, SAMPLE_DIGITS), sample, &count) &&
	       image_is_recognised(sample, count);
}

bool data_url_is_recognised(const uint8_t *text, size_t length)
{
	return find_comma(text, length) || is_bare_image(text, length);
}

bool data_url_decode(const uint8_t *text, size_t length, uint8_t *bytes, size_t *decoded_length,
		     char type[MEDIA_TYPE_SIZE], struct problem *problem)
{
	const uint8_t *comma = find_comma(text, length), *data = comma ? comma + 1 : text;
	char unused[MEDIA_TYPE_SIZE];

	*type = '\0';
	if (comma)
		snprintf(type, MEDIA_TYPE_SIZE, "%.*s",
			 (int)((size_t)(comma - text) - strlen(SCHEME)),
			 (const char *)text + strlen(SCHEME));
	*decoded_length = url_unescape((const char *)data, length - (size_t)(data - text), false,
				       (char *)bytes);
	if (comma && !media_type_parameter(type, "base64", unused))
		return true;
	/* It writes no further than it has read. */
	return base64_decode((const char *)bytes, *decoded_length, bytes, decoded_length) ||
	       problem_set(problem, PROBLEM_INVALID,
			   "the %s has characters that are not base64; send the file itself",
			   comma ? "data: URL" : "encoded image");
}

bool data_url_opens_image(const uint8_t *text, size_t length)
{
	uint8_t opening[OPENING_BYTES];
	char type[MEDIA_TYPE_SIZE];
	struct problem unheard;
	size_t count;

	length = MIN(length, OPENING_BYTES);
	return data_url_is_recognised(text, length) &&
	       data_url_decode(text, length, opening, &count, type, &unheard) &&
	       image_is_recognised(opening, count);
}

bool data_url_decode_in_place(uint8_t *text, size_t *length, struct problem *problem)
{
	char type[MEDIA_TYPE_SIZE];

	return data_url_decode(text, *length, text, length, type, problem);
}
