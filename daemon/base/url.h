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
 * Adds a form's fields to @fields. One that is blank, as in "a=", is null; a key by itself is "".
 * Its bytes may be in @charset, unless that is "".
 */
bool url_parse_form(json_t *fields, const char *text, const char *charset, struct problem *problem);
/* Undoes the escapes into @bytes, which has room for @length. Returns how many there are. */
size_t url_unescape(const char *text, size_t length, bool plus_is_space, char *bytes);
/* Frees what @url holds and leaves it empty. */
void url_clear(struct url *url);
