/* Reading what the playlist and the schedule have in common: a list of items that name scenes. */
#pragma once

#include "daemon/base/fields.h"
#include "daemon/base/limits.h"

typedef char scene_name[LIMIT_NAME_LENGTH + 1];

struct item_list {
	const char *key;
	size_t limit, item_size;
	/* Fills a zeroed @item. */
	void (*read)(void *item, struct fields *fields, const json_t *scenes);
};

/*
 * Reads the required list into @items, which has room for the limit, and returns the count.
 * @scenes lists the names that items may use; NULL allows any.
 */
size_t items_read(const struct item_list *list, void *items, struct fields *fields,
		  const json_t *scenes);
/* Reads the key "scene", if it is there. */
void items_read_scene(scene_name scene, struct fields *fields, const json_t *scenes);
