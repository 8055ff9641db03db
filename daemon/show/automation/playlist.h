/* Shows scenes in turn. */
#pragma once

#include "daemon/base/fields.h"
#include "daemon/show/automation/waiter.h"
#include "daemon/show/scenes/scenes.h"

struct playlist;

/* Reads the stored playlist. If that runs, it starts with the loop's next turn. */
struct playlist *playlist_open(struct state *state);
/* The loop must then run dry before playlist_free(). */
void playlist_close(struct playlist *playlist);
void playlist_free(struct playlist *playlist);

/*
 * Stores the playlist of @fields, which it ends, and then follows it. With @partial, keys that are
 * left out stay. False if it is wrong; otherwise @done is called later. One change at a time.
 */
bool playlist_change(struct playlist *playlist, struct fields *fields, bool partial,
		     store_done_fn *done, void *context);
void playlist_clear(struct playlist *playlist, store_done_fn *done, void *context);

/* Takes effect at once, and is stored afterwards. An empty playlist does not start. */
void playlist_set_running(struct playlist *playlist, bool running);

bool playlist_uses(const struct playlist *playlist, const char *scene);
json_t *playlist_describe(const struct playlist *playlist);
