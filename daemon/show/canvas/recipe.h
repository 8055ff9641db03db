/* Builds a layer from what a user sent or the store kept, without touching the canvas. */
#pragma once

#include "daemon/content/image/decode.h"
#include "daemon/show/canvas/canvas.h"

struct recipe {
	const char *name;
	const char *path;     /* what errors call @object, or "" */
	const json_t *object; /* or NULL */
	const json_t *query;  /* or NULL */
	bool patches;         /* the layer exists, and keeps whatever is not named */

	/* The content, unless a key asks for it: raw pixels, or a picture of the type given. */
	const uint8_t *raw;
	size_t raw_length;
	struct picture *picture;
	const struct content_type *picture_type;
};

/* The layer, which is not on @canvas yet, or NULL on a problem. */
struct layer *recipe_build(const struct recipe *recipe, const struct canvas *canvas,
			   struct moment now, struct problem *problem);
/* Its size and fit, as far as they are valid: how a body is read depends on them. */
struct image_target recipe_target(const struct recipe *recipe, const struct canvas *canvas);
/* Builds the layer and puts it on @canvas, if there is room. NULL on a problem. */
struct layer *recipe_put(const struct recipe *recipe, struct canvas *canvas, struct moment now,
			 struct problem *problem);

/* Puts @layers on @canvas: an object by name, a list of layers with a "name" each, or NULL. */
bool recipe_put_all(const json_t *layers, struct canvas *canvas, struct moment now,
		    struct problem *problem);
