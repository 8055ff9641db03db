/* Builds a layer from what a user sent, without touching the canvas. */
#pragma once

#include "daemon/canvas/canvas.h"

struct recipe {
	const char *name;
	const char *path;     /* what errors call @object, or "" */
	const json_t *object; /* or NULL */
	const json_t *query;  /* or NULL */
	const uint8_t *raw;   /* pixels, or NULL */
	size_t raw_length;
	bool patches; /* the layer exists, and keeps whatever is not named */
};

/* The layer, which is not on @canvas yet, or NULL on a problem. */
struct layer *recipe_build(const struct recipe *recipe, const struct canvas *canvas,
			   struct moment now, struct problem *problem);
/* The properties that it would have, as far as they are valid: how a body is read depends on them.
 */
struct layer_properties recipe_properties(const struct recipe *recipe, const struct canvas *canvas);

/* Puts the configuration's @layers, an object by name or NULL, on @canvas. */
bool recipe_put_all(const json_t *layers, struct canvas *canvas, struct moment now,
		    struct problem *problem);
