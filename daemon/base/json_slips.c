#include "daemon/base/json_slips.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"

#define BLANKS " \t\r\n"

static bool ends_with(const char *text, size_t length, const char *ending)
{
	size_t size = strlen(ending);

	return length >= size && memcmp(text + length - size, ending, size) == 0;
}

static bool has_comma_before_bracket(const char *text, size_t length)
{
	if (!ends_with(text, length, "}") && !ends_with(text, length, "]"))
		return false;
	while (--length > 0 && isspace((unsigned char)text[length - 1]))
		;
	return ends_with(text, length, ",");
}

/* By the last token that was read. */
static const char *advise_at(const char *text, size_t length)
{
	static const struct {
		const char *advice, *endings[4];
	} slips[] = {
		{ "write true, false and null in lower case",
		  { "True", "False", "TRUE", "FALSE" } },
		{ "write null for None", { "None" } },
		{ "replace single quotes (') with double quotes (\")", { "'" } },
		{ "replace curly quotes with straight ones (\")",
		  { "\u201C", "\u201D", "\u201E", "\u2018" } },
		{ "JSON has no comments; remove it", { "/", "#" } },
		{ "remove the backticks (`), which are Markdown", { "`" } },
		{ "remove the backslashes before the quotes", { "{\\" } },
		{ "a template was sent without being filled in", { "{{", "$" } },
	};

	if (has_comma_before_bracket(text, length))
		return "remove the comma before the closing bracket";
	for (size_t i = 0; i < ARRAY_LENGTH(slips); i++) {
		for (size_t j = 0; j < ARRAY_LENGTH(slips[i].endings) && slips[i].endings[j]; j++) {
			if (ends_with(text, length, slips[i].endings[j]))
				return slips[i].advice;
		}
	}
	return NULL;
}

const char *json_slips_advise(const char *text, size_t position)
{
	const char *start = text + strspn(text, BLANKS), *key = start + strspn(start, "'{[" BLANKS);
	bool is_wrapped = start[0] == '\'' && start[1] == '{';
	bool has_bare_key = key > start && key[-1] != '\'' && isalpha((unsigned char)*key);

	if (has_bare_key && strchr(text, ':') && !strchr(text, '"'))
		return "its double quotes are missing, and a shell such as Windows cmd or "
		       "PowerShell may have taken them; in cmd write \"{\\\"text\\\": "
		       "\\\"hi\\\"}\", "
		       "or send a form such as text=hi";
	if (is_wrapped)
		return "remove the single quotes round it, which Windows cmd passes on";
	if (has_bare_key && strchr(text, ':'))
		return "put each key in double quotes";
	return advise_at(text, MIN(position, strlen(text)));
}
