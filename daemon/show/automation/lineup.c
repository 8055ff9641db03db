#include "daemon/show/automation/lineup.h"

#include <math.h>

#define MIN_SECONDS 0.1
#define MAX_SECONDS 86400

static void read_entry(void *item, struct fields *fields, const json_t *scenes)
{
	struct lineup_entry *entry = item;
	double seconds = 0;

	fields_require(fields, "scene");
	items_read_scene(entry->scene, fields, scenes);
	fields_require(fields, "seconds");
	fields_number(fields, "seconds", UNIT_SECONDS, MIN_SECONDS, MAX_SECONDS, &seconds);
	entry->ms = (uint32_t)lround(seconds * 1000);
}

void lineup_read(struct lineup *lineup, struct fields *fields, const json_t *scenes)
{
	static const struct item_list list = { "entries", LINEUP_MAX_ENTRIES,
					       sizeof(struct lineup_entry), read_entry };

	lineup->count = items_read(&list, lineup->entries, fields, scenes);
	fields_bool(fields, "running", &lineup->running);
	lineup->running &= lineup->count > 0;
}

json_t *lineup_to_json(const struct lineup *lineup)
{
	json_t *entries = json_array();

	for (size_t i = 0; i < lineup->count; i++)
		json_array_append_new(
			entries, json_pack("{ss so}", "scene", lineup->entries[i].scene, "seconds",
					   json_tidy_number(lineup->entries[i].ms / 1000.0)));
	return json_pack("{sb so}", "running", lineup->running, "entries", entries);
}

bool lineup_equals(const struct lineup *a, const struct lineup *b)
{
	json_t *left = lineup_to_json(a), *right = lineup_to_json(b);
	bool same = json_equal(left, right);

	json_decref(left);
	json_decref(right);
	return same;
}
