/* Layers as they are, or might come to be, on one canvas: as a rule oldest first. It owns none. */
#pragma once

#include "daemon/show/canvas/layer.h"

/* Start it zeroed. It has room for the layers of two canvases. */
struct layer_list {
	struct layer *layers[2 * LIMIT_LAYERS];
	size_t count;
};

void layer_list_append(struct layer_list *list, struct layer *layer);
void layer_list_remove(struct layer_list *list, size_t index);
/* The index of the layer called @name, or the count if there is none. */
size_t layer_list_index(const struct layer_list *list, const char *name);

/* What counts against LIMIT_ANIMATION_BYTES. */
size_t layer_list_animation_bytes(const struct layer_list *list);
/* Removes layers that are not stored, newest first, until the rest fit on one canvas. */
void layer_list_trim(struct layer_list *list);
