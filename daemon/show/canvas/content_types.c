#include "daemon/show/canvas/content_types.h"

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/content/clock/clock.h"
#include "daemon/content/effects/effects.h"
#include "daemon/content/fill.h"
#include "daemon/content/live/live.h"
#include "daemon/content/text/text.h"

static const struct content_type *const keyed_types[] = {
	&fill_content,     &text_content,  &clock_content, &effect_content,
	&template_content, &graph_content, &gauge_content,
};

const struct content_type *content_type_asked_for(struct fields *fields)
{
	const struct content_type *asked = NULL;

	for (size_t i = 0; i < ARRAY_LENGTH(keyed_types); i++) {
		const struct content_type *type = keyed_types[i];

		/* Asking makes the key known, so that a misspelt one is pointed to it. */
		fields_value(fields, type->name);
		if (!fields_has(fields, type->name))
			continue;
		if (asked) {
			fields_fail(fields, type->name,
				    "a layer has one content, and \"%s\" is given too",
				    asked->name);
			fields_skip_rest(fields);
		}
		asked = type;
	}
	return asked;
}

static bool has_key_like(const json_t *object, const char *name)
{
	const char *key;
	json_t *value;

	json_object_foreach((json_t *)object, key, value) {
		if (string_is_slip_for(key, name))
			return true;
	}
	return false;
}

bool content_is_misspelt(const struct fields *fields)
{
	for (size_t i = 0; i < ARRAY_LENGTH(keyed_types); i++) {
		const char *name = keyed_types[i]->name;

		if (has_key_like(fields->object, name) || has_key_like(fields->query, name))
			return true;
	}
	return false;
}

bool content_is_named(const json_t *keys)
{
	for (size_t i = 0; i < ARRAY_LENGTH(keyed_types); i++) {
		if (json_object_get(keys, keyed_types[i]->name))
			return true;
	}
	return false;
}

void content_list_keys(char *buffer, size_t size)
{
	*buffer = '\0';
	for (size_t i = 0; i < ARRAY_LENGTH(keyed_types); i++)
		string_append(buffer, size, "%s\"%s\"",
			      string_list_separator(i, ARRAY_LENGTH(keyed_types)),
			      keyed_types[i]->name);
}
