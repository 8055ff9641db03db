/* Some pictures, each held once, by a reference. Start it zeroed. */
#pragma once

#include "daemon/content/image/picture.h"

struct picture_set {
	struct picture **pictures;
	size_t count;
};

/* Does nothing if the set has a picture with the same id. */
void picture_set_add(struct picture_set *set, struct picture *picture);
void picture_set_add_all(struct picture_set *set, const struct picture_set *others);
/* NULL if there is none, or for a NULL @id. */
struct picture *picture_set_find(const struct picture_set *set, const char *id);
void picture_set_clear(struct picture_set *set);
