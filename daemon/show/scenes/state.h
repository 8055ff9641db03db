/*
 * Changes to the sign that have to outlast it. Each is on disk before it takes effect, so one that
 * cannot be written changes nothing. A `done` may be NULL, and may be called before its function
 * returns.
 */
#pragma once

#include "daemon/show/sign/sign.h"
#include "daemon/show/storage/store.h"

struct state;

/* Gives @sign, before its first frame, the layers that are stored. Both must outlive the state. */
struct state *state_open(struct sign *sign, struct store *store);
/* Once the loop has run dry. Takes NULL. */
void state_free(struct state *state);

struct sign *state_sign(const struct state *state);
struct store *state_store(const struct state *state);
/* Whether layers that were built for the present configuration are waiting for the disk. */
bool state_is_busy(const struct state *state);
/* For when the configuration's layers have been edited, and so are what the next start shows. */
void state_forget_base_scene(struct state *state);

/* The next three go by the layers as they are, so start one only when the last is done. */

/* Takes over @layer. Touches the disk only if it persists, or the one that it replaces did. */
void state_put_layer(struct state *state, struct layer *layer, store_done_fn *done, void *context);
void state_remove_layer(struct state *state, const char *name, store_done_fn *done, void *context);
void state_clear_layers(struct state *state, store_done_fn *done, void *context);
