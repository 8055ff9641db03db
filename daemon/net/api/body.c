#include "daemon/net/api/body.h"

#include <ctype.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/image/raw.h"

static bool has_type(const struct api_request *request, const char *type)
{
	return request->content_type && strncasecmp(request->content_type, type, strlen(type)) == 0;
}

static bool starts_like_json(const uint8_t *bytes, size_t length)
{
	size_t i = length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0;

	while (i < length && isspace(bytes[i]))
		i++;
	return i < length && bytes[i] == '{';
}

bool body_classify(struct api_call *call, const struct image_target *target, enum body_kind *kind)
{
	const struct api_request *request = &call->request;
	bool fits_raw = raw_format_of(request->length, target->width, target->height) !=
			PIXEL_FORMAT_UNSTATED;
	bool said_json = has_type(request, "application/json");

	*kind = BODY_RAW;
	if (json_object_get(call->url.query, "format") ||
	    (fits_raw && has_type(request, "application/octet-stream")))
		return true;

	if (request->length == 0) {
		*kind = BODY_KEYS;
	} else if (image_is_recognised(request->body, request->length) ||
		   (!fits_raw && has_type(request, "image/"))) {
		*kind = BODY_IMAGE;
	} else if (starts_like_json(request->body, request->length) || (said_json && !fits_raw)) {
		if (call_parse_body(call))
			*kind = BODY_KEYS;
		return *kind == BODY_KEYS || (fits_raw && !said_json);
	}
	return true;
}

char *body_read_text(const struct api_request *request, struct problem *problem)
{
	const char *bytes = request->length ? (const char *)request->body : "";
	size_t length = request->length;

	if (length > LIMIT_JSON_BYTES) {
		problem_describe(problem, PROBLEM_TOO_LARGE,
				 "the body has %zu bytes; the limit of a text is %d characters",
				 length, LIMIT_TEXT_CHARACTERS);
		return NULL;
	}
	if (string_valid_length(bytes, length) != length || memchr(bytes, 0, length)) {
		problem_describe(problem, PROBLEM_INVALID,
				 "the body is not text; send UTF-8 with no NUL in it");
		return NULL;
	}
	if (length >= 3 && memcmp(bytes, "\xEF\xBB\xBF", 3) == 0) {
		bytes += 3;
		length -= 3;
	}
	while (length > 0 && (bytes[length - 1] == '\n' || bytes[length - 1] == '\r'))
		length--;
	return memory_format("%.*s", (int)length, bytes);
}

bool body_is_meant_as_keys(const char *text)
{
	static const char blanks[] = " \t\r\n";

	text += strspn(text, blanks);
	return *text == '{' && text[1 + strspn(text + 1, blanks)] == '"';
}
