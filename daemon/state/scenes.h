/* Scenes: sets of layers, kept on disk under a name. */
#pragma once

#include "daemon/state/state.h"

bool state_has_scene(const struct state *state, const char *name);
/* A list of texts, in order. */
json_t *state_scene_names(const struct state *state);
/* The scene that was shown last, or NULL. */
const char *state_current_scene(const struct state *state);

enum scene_memory {
	SCENE_REMEMBER, /* it is back after a restart */
	SCENE_PASSING,  /* nothing is written, as for a playlist that would wear an SD card */
};

/* Puts the scene in place of the layers, but for streams and those with a ttl. */
void state_show_scene(struct state *state, const char *name, enum scene_memory memory,
		      store_done_fn *done, void *context);
