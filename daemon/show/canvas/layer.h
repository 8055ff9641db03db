/* One content with its properties. A layer is built whole, and only then put on the canvas. */
#pragma once

#include "daemon/base/limits.h"
#include "daemon/base/rate.h"
#include "daemon/content/icons/badge.h"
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

/* How a message was put up. */
enum put_up {
	PUT_UP_NOT,      /* it is no message */
	PUT_UP_ALONE,    /* on black, in the place of all messages */
	PUT_UP_BEHIND,   /* on black, beneath a message that is in front */
	PUT_UP_IN_FRONT, /* over what is there */
};

/* A canvas has room for one message of each. */
enum message_slot {
	MESSAGE_BEHIND,
	MESSAGE_IN_FRONT,
	MESSAGE_SLOTS,
};

enum {
	STREAM_Z = 100,
	MESSAGE_PAUSE_SECONDS = 1, /* a notification's too */
};

struct layer {
	char name[LIMIT_NAME_LENGTH + 1];
	struct layer_properties properties;
	struct content *content;
	struct badge *badge; /* its icon, or NULL */
	struct layer_feed feed;
	enum layer_storage storage;
	uint64_t expires_ms; /* or MOMENT_NEVER */

	enum put_up put_up;
	bool persists_unasked; /* as messages do. It never keeps a request from succeeding */
	bool is_placed;        /* by a program, and so not part of a scene or the configuration */
	bool covered_by[MESSAGE_SLOTS]; /* it lies beneath that message, whatever its z */
	bool is_written_to;             /* since the last fade began */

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
/* Brings the bitmap up to date. @values may be NULL. */
void layer_draw(struct layer *layer, const struct values *values, struct moment now);

bool layer_is_visible(const struct layer *layer);
bool layer_persists(const struct layer *layer);
/* Whether it persists because the user asked for that. */
bool layer_must_persist(const struct layer *layer);
/* Only for a message. */
enum message_slot layer_message_slot(const struct layer *layer);
/* Changes *@put_up if the key "put_up" is given. */
void layer_read_put_up(enum put_up *put_up, struct fields *fields);
/* Adds that key, for a message. */
void layer_describe_put_up(const struct layer *layer, json_t *object);
/* The size of its frames if it is an animation, or else 0. */
size_t layer_animation_bytes(const struct layer *layer);
/* Its picture, which others may share. NULL for a stream's, which each frame overwrites. */
struct picture *layer_lasting_picture(const struct layer *layer);

/* The keys from which the layer can be made again: its properties and its content's. */
json_t *layer_recipe(const struct layer *layer);
/* The same with its name, type and feed, for the API. */
json_t *layer_describe(const struct layer *layer, struct moment now);
/* Sets the key "missing" to the characters and the icon that it cannot show, if there are any. */
void layer_report_missing(const struct layer *layer, json_t *object);
