/* One content with its properties. A layer is built whole, and only then put on the canvas. */
#pragma once

#include "daemon/base/limits.h"
#include "daemon/base/rate.h"
#include "daemon/content/content.h"
#include "daemon/show/canvas/properties.h"

/* Where a layer's updates come from. */
struct layer_feed {
	const void *stream; /* the stream that the layer goes with, or NULL */
	char sender[96];
	struct rate updates;
};

enum layer_storage {
	LAYER_NOT_STORED,
	LAYER_STORED,
	/* It persists in a scene that the playlist shows, and is stored if the playlist stops. */
	LAYER_STORED_ON_STOP,
};

struct layer {
	char name[LIMIT_NAME_LENGTH + 1];
	struct layer_properties properties;
	struct content *content;
	struct layer_feed feed;
	enum layer_storage storage;
	uint64_t expires_ms; /* or MOMENT_NEVER */

	/* Only the canvas changes these. */
	struct bitmap bitmap; /* the content as last drawn */
	uint64_t redraw_ms;
	uint64_t birth; /* orders layers of equal z */
};

/* @name has been checked. Takes over @content. */
struct layer *layer_new(const char *name, const struct layer_properties *properties,
			struct content *content, struct moment now);
/* Takes NULL. */
void layer_free(struct layer *layer);
/* Says that the content was replaced or written to. */
void layer_touch(struct layer *layer, struct moment now);

bool layer_persists(const struct layer *layer);
/* The size of its frames if it is an animation, or else 0. */
size_t layer_animation_bytes(const struct layer *layer);

/* The keys from which the layer can be made again: its properties and its content's. */
json_t *layer_recipe(const struct layer *layer);
/* The same with its name, type and feed, for the API. */
json_t *layer_describe(const struct layer *layer, struct moment now);
