/*
 * Shows scenes in turn, as the document "playlist" says. The functions that take a change only
 * stage their work: see storage/change.h. They call @staged when that is done, which may be at
 * once. Starting the playlist or showing a scene takes the messages down; a turn does not.
 */
#pragma once

#include "daemon/base/fields.h"
#include "daemon/show/scenes/scenes.h"

struct playlist;

/* Reads the document. The arguments must outlive the result. It does not keep the loop running. */
struct playlist *playlist_open(struct sign *sign, struct store *store, struct stored_layers *layers,
			       struct stored_messages *messages, struct scenes *scenes);
/* Stops, and takes up the document anew, as when a backup has replaced it. */
void playlist_rewind(struct playlist *playlist);
/* The scene that a running playlist begins with, or NULL. */
const char *playlist_first_scene(const struct playlist *playlist);
/* Once opened or rewound. @shows_first says that the sign has that scene already. */
void playlist_start(struct playlist *playlist, bool shows_first);
/* The loop must then run dry before playlist_free(). */
void playlist_close(struct playlist *playlist);
void playlist_free(struct playlist *playlist);

/*
 * Takes the playlist of @fields, which it ends. With @partial, keys that are left out stay. False,
 * with no call of @staged, if the keys are wrong.
 */
bool playlist_change(struct playlist *playlist, struct change *change, struct fields *fields,
		     bool partial, store_done_fn *staged, void *context);
/* Goes on, or back, by as many entries as the key "skip" says. */
bool playlist_skip(struct playlist *playlist, struct change *change, struct fields *fields,
		   store_done_fn *staged, void *context);
void playlist_clear(struct playlist *playlist, struct change *change, store_done_fn *staged,
		    void *context);
/* An empty playlist does not start. */
void playlist_set_running(struct playlist *playlist, struct change *change, bool running,
			  store_done_fn *staged, void *context);
/* Shows @scene for good, and so stops the playlist. After a problem nothing is staged. */
void playlist_yield_to_scene(struct playlist *playlist, struct change *change, const char *scene,
			     store_done_fn *staged, void *context);

bool playlist_uses(const struct playlist *playlist, const char *scene);
json_t *playlist_describe(const struct playlist *playlist);
