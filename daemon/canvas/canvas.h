/* The stack of layers, and the one picture that they make. */
#pragma once

#include "daemon/canvas/layer.h"

struct canvas {
	int width, height;
	uint8_t *rgb; /* as last rendered */

	struct layer *layers[LIMIT_LAYERS]; /* bottom first */
	size_t layer_count;
	uint64_t births;
};

struct canvas *canvas_new(int width, int height);
/* Frees the layers too. Takes NULL. */
void canvas_free(struct canvas *canvas);

static inline size_t canvas_bytes(const struct canvas *canvas)
{
	return (size_t)canvas->width * (size_t)canvas->height * PIXEL_RGB;
}

/* NULL if there is none. */
struct layer *canvas_find(const struct canvas *canvas, const char *name);
/* Whether a layer called @name can be put without passing the limit. */
bool canvas_has_room(const struct canvas *canvas, const char *name, struct problem *problem);
/*
 * Takes over @layer, for which there is room. It frees a layer of the same name and takes its
 * place among equals, so that two apps updating their layers do not take turns on top.
 */
void canvas_put(struct canvas *canvas, struct layer *layer);
/* Frees @layer. */
void canvas_remove(struct canvas *canvas, struct layer *layer);

/* Makes canvas.rgb. Returns the moment.ms at which it will look different, or MOMENT_NEVER. */
uint64_t canvas_render(struct canvas *canvas, struct moment now);
