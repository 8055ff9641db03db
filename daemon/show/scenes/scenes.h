/* Scenes: sets of layers, kept on disk under a name. */
#pragma once

#include "daemon/show/scenes/state.h"

bool state_has_scene(const struct state *state, const char *name);
/* A list of texts, in order. */
json_t *state_scene_names(const struct state *state);
/* The scene that was shown last, or NULL. */
const char *state_current_scene(const struct state *state);

/* What the list of scenes says of one that exists. */
json_t *state_describe_scene(const struct state *state, const char *name);

/* Saves the layers of @canvas, streams aside, under a @name that has been checked. */
void state_save_scene(struct state *state, const char *name, const struct canvas *canvas,
		      store_done_fn *done, void *context);
void state_delete_scene(struct state *state, const char *name, store_done_fn *done, void *context);

/* Takes over @scene, a canvas that nothing shows; with NULL, there is a @problem. */
typedef void scene_loaded_fn(void *context, struct canvas *scene, const struct problem *problem);

void state_load_scene(struct state *state, const char *name, scene_loaded_fn *done, void *context);

enum scene_memory {
	SCENE_REMEMBER, /* it is back after a restart */
	SCENE_PASSING,  /* nothing is written, as for a playlist that would wear an SD card */
};

/* Puts the scene in place of the layers, but for streams and those with a ttl. A passing scene is
 * dropped if a remembered one overtakes it. */
void state_show_scene(struct state *state, const char *name, enum scene_memory memory,
		      store_done_fn *done, void *context);
