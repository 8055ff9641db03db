/* What a layer shows. Each type of content implements struct content_type. */
#pragma once

#include "daemon/base/fields.h"
#include "daemon/base/moment.h"
#include "daemon/content/image/bitmap.h"

struct config;
struct content;
struct fonts;
struct picture;
struct values;

/* The layer for which a content is being made, and what it may use. */
struct content_context {
	int width, height;              /* of the layer, and so of every bitmap to draw on */
	const struct content *previous; /* what the layer showed, if of this type; else NULL */
	struct moment now;
	int x, y;                    /* of the layer */
	const struct config *config; /* @config and @fonts outlive the content */
	struct fonts *fonts;
	struct picture *picture;     /* for pixels and images */
	const struct values *values; /* NULL if it gets them only later, through follow() */
	bool restarts; /* a text that differs from @previous's scrolls from its start */
	int passes;    /* after which a text has scrolled away; 0 for never */
};

struct content_type {
	/* For all types but pixels and images, also the JSON key that asks for it. */
	const char *name;
	/* Makes a content from its JSON keys. May return NULL once @fields has failed. */
	struct content *(*read)(struct fields *fields, const struct content_context *context);
	/*
	 * Sets every pixel of @bitmap, which still holds what it drew last. Returns the moment.ms
	 * at which to draw again, or MOMENT_NEVER. Allocates nothing in steady state.
	 */
	uint64_t (*draw)(struct content *content, struct bitmap *bitmap, struct moment now);
	/* Adds the keys from which read() makes the same content again. */
	void (*describe)(const struct content *content, json_t *object);
	void (*free)(struct content *content);

	/* The rest may be left out. */

	/* People read it, so two such contents in one place spoil each other. */
	bool is_read;
	/* Before each frame: takes in live values and late glyphs, and says whether to draw again.
	 */
	bool (*follow)(struct content *content, const struct values *values, struct moment now);
	/* The moment.ms at which its last pass ends, or MOMENT_NEVER if it does not scroll. */
	uint64_t (*end_ms)(const struct content *content);
	/* Adds the characters that it shows, but that no font has, to the array @missing. */
	void (*list_missing)(const struct content *content, json_t *missing);
};

/* The first member of each implementation. */
struct content {
	const struct content_type *type;
	struct color color; /* its main colour, or transparent if it has none */
	struct color background;
	bool shades_by_luma; /* its colours stand for more or less light, whatever their channels
				are */
};

/* Takes NULL. */
static inline void content_free(struct content *content)
{
	if (content)
		content->type->free(content);
}
