/* JSON in C strings, with ' standing for ". */
#pragma once

#include "daemon/base/json.h"
#include "daemon/base/memory.h"
#include "tests/unit/unit.h"

/* The caller frees it. */
static inline char *with_double_quotes(const char *text)
{
	char *copy = memory_copy_text(text);

	for (char *quote = copy; (quote = strchr(quote, '\''));)
		*quote = '"';
	return copy;
}

static inline json_t *quoted_json(const char *text)
{
	char *copy = with_double_quotes(text);
	json_t *value = json_loads(copy, 0, NULL);

	free(copy);
	assert_non_null(value);
	return value;
}
