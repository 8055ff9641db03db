/*
 * The one reader of bodies, once form.h has unwrapped them. Clients' default content types say
 * nothing, so it goes by the bytes first. What it cannot read, it names.
 */
#pragma once

#include "daemon/net/api/call.h"

enum body_kind {
	BODY_KEYS, /* now in call.body, which is NULL if there is no body. A text is the key "text"
		    */
	BODY_RAW,
	BODY_IMAGE,
};

struct body {
	enum body_kind kind;
	const uint8_t *bytes; /* they last as long as both the request and this */
	size_t length;
	bool is_spelt; /* an image that is still a data: URL or base64 */

	struct media_type type;
	uint8_t *decoded; /* from a data: URL, or from escapes */
	struct budget *budget;
	size_t share;
};

/* Parses the body, if there is one and it has not been read, into call.body. */
bool body_read_keys(struct api_call *call);
/* Likewise, but a text becomes the key "value". @is_bare tells if it came without quotes. */
bool body_read_value(struct api_call *call, bool *is_bare);

/* After these two, body_clear() is due even if they fail. */

/* Whatever a layer can show. @target is that layer. */
bool body_read_content(struct api_call *call, const struct image_target *target, struct body *body);
/* What has to be an image. Whether it is one, the decoder will tell. */
bool body_read_image(struct api_call *call, struct body *body);
void body_clear(struct body *body);

/* The body as UTF-8, without the line end that a shell adds, to be freed. NULL on a problem. */
char *body_read_text(const struct api_request *request, struct problem *problem);
