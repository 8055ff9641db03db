/* Taking the layers along to the canvas of a new configuration. */
#pragma once

#include "daemon/show/canvas/recipe.h"

/*
 * Builds the layers and messages of @old again on @fresh, which has its configuration's layers on
 * it. Of those, only the ones that were edited count: the others stay as they are on @old, or stay
 * deleted.
 */
void canvas_move_layers(const struct canvas *old, struct canvas *fresh, struct moment now);
/* As layer_recipe(), without a size that is the canvas's, so the layer can grow with the wall. */
json_t *canvas_portable_recipe(const struct canvas *canvas, const struct layer *layer);
/*
 * As recipe_build(), for a layer that was made under another configuration. If its font is gone, or
 * its size no longer fits, it does without them, and that is logged.
 */
struct layer *canvas_build_adapted(const struct canvas *canvas, const struct recipe *recipe,
				   struct moment now, struct problem *problem);
/* Builds the layers and messages that have the icon @name again, since it is another now. */
void canvas_renew_icon(struct canvas *canvas, const char *name, struct moment now);
