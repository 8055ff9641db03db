/* The target of a request: a path and a query. */
#pragma once

#include "daemon/base/json.h"

enum {
	URL_MAX_SEGMENTS = 8,
};

struct url {
	char *segments[URL_MAX_SEGMENTS]; /* of the path, decoded; empty ones are left out */
	size_t segment_count;
	json_t *query; /* an object of decoded strings; a repeated key keeps its last value */
};

/* Parses a target as it is sent, such as "/layers/a?z=1". On a problem @url is left empty. */
bool url_parse(struct url *url, const char *target, struct problem *problem);
/*
 * Adds a field to a form's @fields: a blank one as null, and those that share a key as a list.
 * False unless both are UTF-8.
 */
bool url_add_to_form(json_t *fields, const char *key, const char *value);
/* Likewise for each pair in @text, whose bytes may be in @charset. A key by itself is "". */
bool url_parse_form(json_t *fields, const char *text, const char *charset, struct problem *problem);
/* Undoes the escapes into @bytes, which has room for @length. Returns how many there are. */
size_t url_unescape(const char *text, size_t length, bool plus_is_space, char *bytes);
/* Frees what @url holds and leaves it empty. */
void url_clear(struct url *url);
