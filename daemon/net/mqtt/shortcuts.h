/* The topics below "set/", each of which is short for a call of the API. */
#pragma once

#include "daemon/net/api/api.h"
#include "daemon/show/sign/sign.h"

/* set/text and set/effect each put up a message that is named after its content's JSON key. */
#define SHORTCUT_TEXT "text"
#define SHORTCUT_EFFECT "effect"
#define SHORTCUT_NO_EFFECT "off"

struct shortcut {
	struct api_request request; /* its method is NULL if there is nothing to do */
	char *target, *body;        /* the allocated strings that @request points to */
};

/*
 * Turns the topic set/@name into an API request, which may point into @payload. Call
 * shortcut_clear() afterwards, even on failure.
 */
bool shortcut_expand(struct shortcut *shortcut, const char *name, const uint8_t *payload,
		     size_t length, const struct sign *sign, struct problem *problem);
void shortcut_clear(struct shortcut *shortcut);

/* The value of @key in the layer that is also named @key, or NULL. The caller releases it. */
json_t *shortcut_shown(const struct canvas *canvas, const char *key);
