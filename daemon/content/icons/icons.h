/* The icons that users have stored, and what there is to say about any icon. */
#pragma once

#include "daemon/base/limits.h"
#include "daemon/content/image/picture.h"

struct sheet;

struct stored_icon {
	char name[LIMIT_NAME_LENGTH + 1];
	struct picture *picture;
};

/* Start it zeroed. */
struct icons {
	struct stored_icon *all; /* by name */
	size_t count;
};

/* NULL if there is none. Takes NULL. */
struct picture *icons_find(const struct icons *icons, const char *name);
/* Whether icons_set() would stay within the limits. */
bool icons_have_room(const struct icons *icons, const char *name, const struct picture *picture,
		     struct problem *problem);
/* Takes a reference of its own to @picture. NULL removes the icon. */
void icons_set(struct icons *icons, const char *name, struct picture *picture);
void icons_clear(struct icons *icons);

/* The first emoji that the built-in icon @name draws, or NULL if there is no such icon. */
const char *icons_emoji_of(const struct sheet *emblems, const char *name);
/* The picture of the stored or built-in icon, to be released. NULL if there is none. */
struct picture *icons_picture(const struct icons *icons, const struct sheet *emblems,
			      const char *name);
/* The answer to GET /icons: the stored ones, then the built-in ones whose names are not taken. */
json_t *icons_describe(const struct icons *icons, const struct sheet *emblems);
json_t *icons_describe_stored(const char *name, const struct picture *picture);
/* Says that there is no icon @name, and which may have been meant. */
void icons_explain_absence(const struct icons *icons, const struct sheet *emblems, const char *name,
			   enum problem_kind kind, struct problem *problem);
