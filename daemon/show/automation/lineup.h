/* What the playlist is to show, as the API and the stored document give it. */
#pragma once

#include "daemon/show/automation/items.h"

enum {
	LINEUP_MAX_ENTRIES = 256,
};

struct lineup_entry {
	scene_name scene;
	uint32_t ms;
};

struct lineup {
	bool running; /* never without entries */
	size_t count;
	struct lineup_entry entries[LINEUP_MAX_ENTRIES];
};

/* Reads "entries", and "running" if it is given. @scenes is as for items_read(). */
void lineup_read(struct lineup *lineup, struct fields *fields, const json_t *scenes);
json_t *lineup_to_json(const struct lineup *lineup);
bool lineup_equals(const struct lineup *a, const struct lineup *b);
