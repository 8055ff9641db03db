/* The icon of a layer, which stands still at the left of its content. */
#pragma once

#include "daemon/content/content.h"
#include "daemon/content/icons/icons.h"

struct badge;

/* What badge_read() goes by, apart from the keys. */
struct badge_context {
	const struct icons *icons;    /* or NULL, before they are known */
	const struct badge *previous; /* or NULL */
	bool is_lenient;              /* an icon that is not there is no error, and shows nothing */
	bool is_alone; /* the content shows nothing, so the icon has the whole layer */
};

/*
 * Reads the key "icon", and takes its room from the width in @context. Returns NULL if there is
 * none, and once @fields has failed. badge_finish() is then due.
 */
struct badge *badge_read(struct fields *fields, const struct badge_context *badge_context,
			 struct content_context *context);
/* Gives it the colours of @content, which was made for @context. */
void badge_finish(struct badge *badge, const struct content *content,
		  const struct content_context *context);
/* Takes NULL. */
void badge_free(struct badge *badge);

/* These three are as in struct content_type, for the icon together with @content. */
uint64_t badge_draw(struct badge *badge, struct content *content, struct bitmap *bitmap,
		    struct moment now);
bool badge_follow(struct badge *badge, struct moment now);
/* Adds an emoji that no font has, or the name of an icon that is not there. */
void badge_list_missing(const struct badge *badge, json_t *missing);
/* As it was given. */
const char *badge_name(const struct badge *badge);
