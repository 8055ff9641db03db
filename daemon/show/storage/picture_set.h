/* The pictures of one document, each held by a reference. Start it zeroed. */
#pragma once

#include "daemon/base/limits.h"
#include "daemon/content/image/picture.h"

struct picture_set {
	struct picture *pictures[LIMIT_LAYERS];
	size_t count;
};

/* Does nothing to a full set. */
void picture_set_add(struct picture_set *set, struct picture *picture);
/* NULL if there is none, or for a NULL @id. */
struct picture *picture_set_find(const struct picture_set *set, const char *id);
void picture_set_clear(struct picture_set *set);
