/* Taking the layers along to the canvas of a new configuration. */
#pragma once

#include "daemon/show/canvas/canvas.h"

/*
 * Builds the layers of @old again on @fresh, which has its configuration's layers on it. Of those,
 * only the ones that were edited count: the others stay as they are on @old, or stay deleted.
 */
void canvas_move_layers(const struct canvas *old, struct canvas *fresh, struct moment now);
/* layer_recipe() without a size that is the canvas's, so that the layer follows a wall that grows.
 */
json_t *canvas_portable_recipe(const struct canvas *canvas, const struct layer *layer);
