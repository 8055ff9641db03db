#include "daemon/config/origin.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static bool is_name_character(char character)
{
	return isalnum((unsigned char)character) || strchr(".-_:[]%", character);
}

bool authority_parse(const char *text, struct authority *authority)
{
	const char *bracket = text[0] == '[' ? strchr(text, ']') : NULL;
	size_t length = bracket ? (size_t)(bracket + 1 - text) : strcspn(text, ":/");
	const char *rest = text + length;

	*authority = (struct authority){ 0 };
	if (length > 0 && text[length - 1] == '.')
		length--;
	if (length == 0 || length >= AUTHORITY_NAME_SIZE)
		return false;
	for (size_t i = 0; i < length; i++) {
		if (!is_name_character(text[i]))
			return false;
		authority->name[i] = (char)tolower((unsigned char)text[i]);
	}
	if (*rest == ':') {
		authority->port = strtol(rest + 1, NULL, 10);
		rest += 1 + strspn(rest + 1, "0123456789");
	}
	return !*rest || strcmp(rest, "/") == 0;
}

bool origin_parse(const char *text, struct origin *origin)
{
	int used = 0;

	return text && sscanf(text, "%31[A-Za-z0-9+.-]://%n", origin->scheme, &used) == 1 &&
	       used > 0 && authority_parse(text + used, &origin->authority);
}
