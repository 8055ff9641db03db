/* What text and the clock have in common: characters in a style, still or scrolling. */
#pragma once

#include "daemon/content/content.h"
#include "daemon/content/text/layout.h"
#include "daemon/content/text/motion.h"
#include "daemon/content/text/style.h"

/* The first member of the text and clock contents. Both are allocated with memory_new(). */
struct label {
	struct content content;
	char *source; /* the text, or the clock's format */
	struct style style;
	int width, height;
	struct layout layout;
	struct motion motion;
};

/* Everything that a label will be asked to show. */
struct repertoire {
	struct characters largest; /* the font is chosen for this */
	struct characters alphabet;
	size_t capacity;      /* the most characters shown at once */
	bool must_keep_still; /* avoid scrolling if any font is small enough */
};

/* Reads the key that @type is named after, and the style. False once @fields has failed. */
bool label_read(struct label *label, const struct content_type *type, struct fields *fields,
		const struct content_context *context);
/* Picks the font and loads its glyphs. On failure it records the error in @fields. */
bool label_prepare(struct label *label, const struct repertoire *repertoire, struct fields *fields,
		   const struct content_context *context);
/*
 * Shows @characters. Scrolling carries on from where it was, even if that was in the previous
 * content. Allocates nothing.
 */
void label_show(struct label *label, const struct characters *characters, uint64_t ms);

/* As in struct content_type. */
uint64_t label_draw(struct content *content, struct bitmap *bitmap, struct moment now);
void label_describe(const struct content *content, json_t *object);
void label_free(struct content *content);
