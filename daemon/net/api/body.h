/* Telling what a body is. Clients' default content types say nothing. */
#pragma once

#include "daemon/net/api/call.h"

enum body_kind {
	BODY_KEYS, /* JSON, now in call.body, or no body at all */
	BODY_RAW,
	BODY_IMAGE,
};

/* @target is the layer that it is for. */
bool body_classify(struct api_call *call, const struct image_target *target, enum body_kind *kind);
/* The body as a string, without the line end that a shell adds, to be freed. NULL on a problem. */
char *body_read_text(const struct api_request *request, struct problem *problem);
/* Whether it starts with a brace and a quote, as only JSON does. "{inside}" is a text. */
bool body_is_meant_as_keys(const char *text);
