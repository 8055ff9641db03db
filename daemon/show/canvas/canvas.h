/* The stack of layers, and the one picture that they make. */
#pragma once

#include "daemon/config/settings.h"
#include "daemon/content/image/picture_set.h"
#include "daemon/show/canvas/layer_list.h"

/* A part of the canvas. It ends before @right and @bottom, and may be empty. */
struct area {
	int left, top, right, bottom;
};

struct canvas {
	const struct config *config;
	struct fonts *fonts;
	const struct values *values; /* or NULL */
	const struct icons *icons;   /* likewise */
	enum mono_rule mono;         /* as in the settings */
	int width, height;
	uint8_t *rgb; /* as last rendered */

	struct layer *layers[LIMIT_LAYERS]; /* bottom first */
	size_t layer_count;
	uint64_t births;

	/* Kept apart from the layers, which they hide but leave whole. Each may be NULL. */
	struct layer *messages[MESSAGE_SLOTS];
	struct layer *notification;
};

/* Both must outlive the canvas and its layers. */
struct canvas *canvas_new(const struct config *config, struct fonts *fonts);
/* An empty one, to build a set of layers on. */
struct canvas *canvas_new_like(const struct canvas *canvas);
/* Frees the layers too. Takes NULL. */
void canvas_free(struct canvas *canvas);

static inline size_t canvas_bytes(const struct canvas *canvas)
{
	return (size_t)canvas->width * (size_t)canvas->height * PIXEL_RGB;
}

/* These four give NULL if there is none. The first finds no message. */
struct layer *canvas_find(const struct canvas *canvas, const char *name);
struct layer *canvas_find_message(const struct canvas *canvas, const char *name);
/* What a user means by @name: the message, or else the layer. */
struct layer *canvas_find_any(const struct canvas *canvas, const char *name);
struct layer *canvas_top_message(const struct canvas *canvas);

struct area canvas_area_of(const struct canvas *canvas, const struct layer *layer);
/* Adds the lasting pictures of its layers and messages to @pictures. */
void canvas_collect_pictures(const struct canvas *canvas, struct picture_set *pictures);
struct layer_list canvas_list_by_age(const struct canvas *canvas);
/* Whether @layer can be put without passing a limit. A message always can. */
bool canvas_has_room(const struct canvas *canvas, const struct layer *layer,
		     struct problem *problem);
/*
 * Takes over @layer, for which there is room. It frees a layer of the same name and takes its
 * place among equals, so that two apps updating their layers do not take turns on top. A message
 * takes the place of the one in its slot instead.
 */
void canvas_put(struct canvas *canvas, struct layer *layer);
/* Puts @layer and returns it, or frees it and returns NULL if there is no room. Takes NULL. */
struct layer *canvas_try_put(struct canvas *canvas, struct layer *layer, struct problem *problem);
/* Frees @layer, which may be a message. */
void canvas_remove(struct canvas *canvas, struct layer *layer);

/*
 * Makes @list the layers of @canvas. Each is from @canvas or @others, has a name of its own, and
 * together they fit. Frees @others, and the layers of both that are not listed.
 */
void canvas_merge(struct canvas *canvas, struct canvas *others, const struct layer_list *list);

/* Frees the layers and messages whose ttl has run out, and says whether there were any. */
bool canvas_expire(struct canvas *canvas, struct moment now);
/* Makes canvas.rgb. Returns the moment.ms at which it will look different, or MOMENT_NEVER. */
uint64_t canvas_render(struct canvas *canvas, struct moment now);
