/* The topics below "set/", each of which is short for a call of the API. */
#pragma once

#include "daemon/net/api/api.h"
#include "daemon/show/canvas/canvas.h"

/* The layers that set/text and set/effect write are named as their content's key is. */
#define SHORTCUT_TEXT "text"
#define SHORTCUT_EFFECT "effect"
#define SHORTCUT_NO_EFFECT "off"

struct shortcut {
	struct api_request request; /* with no method, there is nothing to do */
	char *target, *body;        /* what of it is not the payload */
};

/* @name follows "set/". Clear @shortcut afterwards, whatever the result. It points to @payload. */
bool shortcut_expand(struct shortcut *shortcut, const char *name, const uint8_t *payload,
		     size_t length, const struct canvas *canvas, struct problem *problem);
void shortcut_clear(struct shortcut *shortcut);

/* The value of @key in the layer of that name, which the caller releases; or NULL. */
json_t *shortcut_shown(const struct canvas *canvas, const char *key);
