/* Telling what the body of a layer is. Clients' default content types say nothing. */
#pragma once

#include "daemon/net/api/call.h"

enum body_kind {
	BODY_KEYS, /* JSON, now in call.body, or no body at all */
	BODY_RAW,
	BODY_IMAGE,
};

/* @target is the layer that it is for. */
bool body_classify(struct api_call *call, const struct image_target *target, enum body_kind *kind);
