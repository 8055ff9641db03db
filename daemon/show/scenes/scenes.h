/*
 * Scenes: sets of layers, each stored under a name. The functions that take a change only stage
 * their work: see storage/change.h.
 */
#pragma once

#include "daemon/show/scenes/stored_layers.h"
#include "daemon/show/scenes/stored_messages.h"

struct scenes;

/* Reads the list of scenes. The arguments must outlive the result. */
struct scenes *scenes_open(struct sign *sign, struct store *store, struct stored_layers *layers,
			   struct stored_messages *messages);
/* Reads the list again, when a backup has replaced the scenes. */
void scenes_reopen(struct scenes *scenes);
/* Once the loop has run dry. */
void scenes_free(struct scenes *scenes);
/*
 * Once they are opened: gives the sign its stored layers, over the scene @passing if that
 * is not NULL, or else over the remembered one. Says whether it shows @passing.
 */
bool scenes_restore(struct scenes *scenes, const char *passing);
/* After a reload has given the sign its settings again. */
void scenes_reload(struct scenes *scenes);

bool scenes_has(const struct scenes *scenes, const char *name);
/* A list of texts, in order. */
json_t *scenes_names(const struct scenes *scenes);
/* The scene that was shown last, or NULL. */
const char *scenes_current(const struct scenes *scenes);
/* What the list of scenes says of one that exists. */
json_t *scenes_describe(const struct scenes *scenes, const char *name);
/* A new object with its title and brightness, if it exists and has them. */
json_t *scenes_details(const struct scenes *scenes, const char *name);

/* Takes over @scene, a canvas that nothing shows; with NULL, there is a @problem. */
typedef void scene_loaded_fn(void *context, struct canvas *scene, const struct problem *problem);

/* @done is called later. */
void scenes_load(struct scenes *scenes, const char *name, scene_loaded_fn *done, void *context);

/*
 * Saves the layers of @given, which it takes over, or for NULL what the sign shows, streams aside.
 * @name has been checked. If that scene is on show, the sign gets the new content too.
 */
bool scenes_save(struct scenes *scenes, struct change *change, const char *name,
		 struct canvas *given, const json_t *details, struct problem *problem);
/* Takes over @details, which replace those of a scene that exists, and later calls @staged. */
void scenes_change_details(struct scenes *scenes, struct change *change, const char *name,
			   json_t *details, store_done_fn *staged, void *context);
void scenes_delete(struct scenes *scenes, struct change *change, const char *name);
/*
 * Loads the scene, and later calls @staged. After a problem nothing is staged. As
 * stored_layers_show_scene() otherwise.
 */
void scenes_show(struct scenes *scenes, struct change *change, const char *name,
		 enum scene_memory memory, store_done_fn *staged, void *context);
