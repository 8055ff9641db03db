/* Reads a template such as "{inside:1} °C", and puts the values into it. */
#pragma once

#include "daemon/content/live/values.h"

/* Where one value stands in the text, in bytes. */
struct value_span {
	size_t start, end;
};

struct expansion {
	char *text; /* of LIMIT_TEXT_CHARACTERS at most; what is beyond is left out */
	struct value_span spans[LIMIT_TEMPLATE_VALUES];
	size_t span_count;
};

/*
 * The caller frees the text. Fails only if @template is malformed, whatever the values are, and
 * then leaves nothing to free. @values may be NULL.
 */
bool expansion_make(struct expansion *expansion, const char *template, const struct values *values,
		    struct problem *problem);
