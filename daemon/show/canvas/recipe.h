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
	const json_t
		*defaults; /* for keys that are not named, before what @patches keeps; or NULL */
	bool restarts;     /* as in struct content_context */
	int passes;        /* likewise. Above 0, it takes nothing over from a layer of its name */
	bool was_accepted; /* once before, so it is not judged by the live values of today */

	/* Reads keys that are not the layer's. May be NULL. */
	void (*read_options)(void *options, struct fields *fields);
	void *options;

	/* The content, unless a key asks for it: raw pixels, or a picture of the type given. */
	const uint8_t *raw;
	size_t raw_length;
	struct picture *picture;
	const struct content_type *picture_type;
	const struct picture_set *pictures; /* those that the key "picture" can name, or NULL */
};

/* The layer, which is not on @canvas yet, or NULL on a problem. */
struct layer *recipe_build(const struct recipe *recipe, const struct canvas *canvas,
			   struct moment now, struct problem *problem);
/* Its size and fit, as far as they are valid: how a body is read depends on them. */
struct image_target recipe_target(const struct recipe *recipe, const struct canvas *canvas);

/*
 * Puts @layers on @canvas: an object by name, a list of layers with a "name" each, or NULL.
 * @pictures is as in a recipe.
 */
bool recipe_put_all(const json_t *layers, const struct picture_set *pictures, struct canvas *canvas,
		    struct moment now, struct problem *problem);
