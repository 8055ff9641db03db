#include "daemon/show/automation/items.h"

#include <string.h>

#include "daemon/base/strings.h"

size_t items_read(const struct item_list *list, void *items, struct fields *fields,
		  const json_t *scenes)
{
	fields_require(fields, list->key);

	const json_t *array = fields_list(fields, list->key);
	size_t count = json_array_size(array);

	if (count > list->limit) {
		fields_fail(fields, list->key, "there are %zu; the limit is %zu", count,
			    list->limit);
		return 0;
	}
	memset(items, 0, count * list->item_size);
	for (size_t i = 0; i < count; i++) {
		struct problem problem;
		struct fields item;
		char path[48];

		snprintf(path, sizeof(path), "%s[%zu]", list->key, i);
		fields_begin(&item, json_array_get(array, i), path, &problem);
		list->read((char *)items + i * list->item_size, &item, scenes);
		if (!fields_end(&item))
			fields_adopt(fields, &problem);
	}
	return count;
}

static void require_among(const json_t *scenes, const char *name, struct fields *fields)
{
	size_t count = json_array_size(scenes);
	char known[320] = "";

	for (size_t i = 0; i < count; i++) {
		const char *scene = json_string_value(json_array_get(scenes, i));

		if (strcmp(scene, name) == 0)
			return;
		string_append(known, sizeof(known), "%s\"%s\"", string_list_separator(i, count),
			      scene);
	}
	fields_fail(fields, "scene", "there is no scene \"%s\"; save it first%s%s", name,
		    count ? ", or use " : "", known);
}

void items_read_scene(scene_name scene, struct fields *fields, const json_t *scenes)
{
	struct problem problem;
	const char *name;

	if (!fields_name(fields, "scene", &name))
		return;
	if (!string_check_name(name, "scene", &problem))
		fields_fail(fields, "scene", "%s", problem.detail);
	else if (scenes)
		require_among(scenes, name, fields);
	snprintf(scene, sizeof(scene_name), "%s", name);
}
