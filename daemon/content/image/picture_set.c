#include "daemon/content/image/picture_set.h"

#include <string.h>

#include "daemon/base/memory.h"

void picture_set_add(struct picture_set *set, struct picture *picture)
{
	if (picture_set_find(set, picture->id))
		return;
	set->pictures = memory_resize(set->pictures, set->count + 1, sizeof(struct picture *));
	set->pictures[set->count++] = picture_ref(picture);
}

void picture_set_add_all(struct picture_set *set, const struct picture_set *others)
{
	for (size_t i = 0; i < others->count; i++)
		picture_set_add(set, others->pictures[i]);
}

struct picture *picture_set_find(const struct picture_set *set, const char *id)
{
	for (size_t i = 0; id && i < set->count; i++) {
		if (strcmp(set->pictures[i]->id, id) == 0)
			return set->pictures[i];
	}
	return NULL;
}

void picture_set_clear(struct picture_set *set)
{
	while (set->count > 0)
		picture_unref(set->pictures[--set->count]);
	free(set->pictures);
	set->pictures = NULL;
}
