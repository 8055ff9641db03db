/* The types of content that a key in JSON asks for. */
#pragma once

#include "daemon/content/content.h"

/* The type whose key the user gave, or NULL. Two such keys are an error in @fields. */
const struct content_type *content_type_asked_for(struct fields *fields);
/* Whether a key is nearly a type's. */
bool content_is_misspelt(const struct fields *fields);
/* Whether the object @keys has a type's key. */
bool content_is_named(const json_t *keys);
/* Writes the keys that ask for a content, as a list in words. */
void content_list_keys(char *buffer, size_t size);
