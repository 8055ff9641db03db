/*
 * Keeps the sign's layers true to the document "layers": a layer persists if and only if it has a
 * record there. The document also names the scene that the next start shows beneath those layers.
 *
 * The functions that take a change only stage their work: see storage/change.h. A change may stage
 * one of them for each commit.
 */
#pragma once

#include "daemon/show/sign/sign.h"
#include "daemon/show/storage/change.h"

#define LAYERS_DOCUMENT "layers"

enum scene_memory {
	SCENE_REMEMBERED, /* it is back after a restart */
	SCENE_PASSING,    /* it is not stored, since a playlist's turns would wear an SD card */
};

struct stored_layers;

/* Reads the document. Both arguments must outlive the result. */
struct stored_layers *stored_layers_open(struct sign *sign, struct store *store);
/* Once the loop has run dry. */
void stored_layers_free(struct stored_layers *stored);

/* The scene that the document names, or NULL. One that the configuration has overruled is NULL. */
const char *stored_layers_remembered_scene(const struct stored_layers *stored);
/*
 * Once opened or rewound: gives the sign the stored layers. They lie over those of @scene,
 * which it takes over and which is called @name, or for NULL over the configuration's.
 */
void stored_layers_restore(struct stored_layers *stored, struct canvas *scene, const char *name,
			   enum scene_memory memory);
/* Leaves the sign as a start has it, with the configuration's layers, but for its streams. */
void stored_layers_rewind(struct stored_layers *stored);
/* Has the scene that a backup's @document names stand in for this configuration's layers. */
void stored_layers_adopt(const struct stored_layers *stored, json_t *document);
/* After sign_reconfigure(): stores what the new configuration has made of the layers. */
void stored_layers_reload(struct stored_layers *stored);

/* The scene that was shown last, or NULL. */
const char *stored_layers_current_scene(const struct stored_layers *stored);
enum scene_memory stored_layers_scene_memory(const struct stored_layers *stored);
/* That scene is no longer current, though its layers stay. For an effect of a change. */
void stored_layers_forget_scene(struct stored_layers *stored);

/* Takes over @layer. Stages a document only if it persists, or the layer that it replaces did. */
bool stored_layers_put(struct stored_layers *stored, struct change *change, struct layer *layer,
		       struct problem *problem);
void stored_layers_remove(struct stored_layers *stored, struct change *change, const char *name);
void stored_layers_clear(struct stored_layers *stored, struct change *change);

/* Takes over @scene, and puts it in the place of all layers but streams and those with a ttl. */
bool stored_layers_show_scene(struct stored_layers *stored, struct change *change,
			      struct canvas *scene, const char *name, enum scene_memory memory,
			      struct problem *problem);
/* Takes over @scene, the current one's new content, which replaces the layers in @old_names. */
bool stored_layers_renew_scene(struct stored_layers *stored, struct change *change,
			       struct canvas *scene, const json_t *old_names,
			       struct problem *problem);
/* Has a passing scene that is on show be remembered, without starting it again. */
void stored_layers_remember_scene(struct stored_layers *stored, struct change *change);
