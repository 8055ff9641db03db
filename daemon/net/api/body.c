#include "daemon/net/api/body.h"

#include <ctype.h>
#include <string.h>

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
