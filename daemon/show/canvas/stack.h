/*
 * Who wins: the order in which a canvas's layers are drawn, and which of them a message hides.
 * docs/guide/who-wins.md gives the same rules for users.
 */
#pragma once

#include "daemon/show/canvas/canvas.h"

/*
 * The layers and messages, bottom first. A layer that has a message's name is left out until that
 * message goes.
 */
struct layer_list stack_list(const struct canvas *canvas);
/* The message that keeps @layer from being drawn at all, or NULL. */
const struct layer *stack_suppressor(const struct canvas *canvas, const struct layer *layer);
/* Whether @layer, which is in the list, is drawn. */
bool stack_shows(const struct canvas *canvas, const struct layer *layer);
/* The message or layer because of which nothing of @layer can be seen, or NULL. */
const struct layer *stack_hider(const struct canvas *canvas, const struct layer *layer,
				struct moment now);

/* Whether the message @old stays up when @message is put up. */
bool stack_keeps_message(const struct layer *old, const struct layer *message);
/* Whether @layer would lie beneath @message, whatever its z, if that were put up now. */
bool stack_would_cover(const struct canvas *canvas, const struct layer *message,
		       struct layer *layer, struct moment now);
/* Takes over @message, frees those that it replaces, and settles which layers stay over it. */
void stack_put_up(struct canvas *canvas, struct layer *message, struct moment now);
