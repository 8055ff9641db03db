/* What the routes that take a layer's content share. */
#pragma once

#include "daemon/net/api/body.h"
#include "daemon/show/canvas/recipe.h"

/* The layer or message called call.name. NULL, and 404, if there is none. */
struct layer *layer_request_find(struct api_call *call);

/* Starts decoding @image, after which the route's handler runs again, with call.image. */
bool layer_request_decode(struct api_call *call, const struct body *image,
			  const struct image_target *target);

/* @recipe has the request's keys and its body's content, and only lasts until this returns. */
typedef bool recipe_handler(struct api_call *call, struct recipe *recipe);

/*
 * Reads the body, for a layer that is called @name, and returns what @then does. For an image it
 * starts the decoding instead, after which the route's handler runs again.
 */
bool layer_request_read(struct api_call *call, const char *name, bool patches,
			recipe_handler *then);
/* As recipe_build(), with the call's client as the sender of a new layer. */
struct layer *layer_request_build(struct api_call *call, const struct recipe *recipe);
/* As call_commit_staged(). It answers with the layer called call.name, and what hides that. */
bool layer_request_commit(struct api_call *call);
