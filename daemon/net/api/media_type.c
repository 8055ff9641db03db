#include "daemon/net/api/media_type.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define BLANKS " \t"

static enum media_kind kind_of(const char *name)
{
	if (!*name || !strcmp(name, "*/*") ||
	    string_starts_like(name, "application/x-www-form-urlencoded"))
		return MEDIA_UNDECLARED;
	if (string_starts_like(name, "application/octet-stream"))
		return MEDIA_BYTES;
	if (strstr(name, "json"))
		return MEDIA_JSON;
	if (string_starts_like(name, "image/"))
		return MEDIA_IMAGE;
	if (string_starts_like(name, "multipart/"))
		return MEDIA_MULTIPART;
	/* Markup would be shown with its tags. */
	if (string_starts_like(name, "text") && !strstr(name, "xml") && !strstr(name, "html"))
		return MEDIA_TEXT;
	return MEDIA_OTHER;
}

struct media_type media_type_read(const char *header)
{
	struct media_type type = { MEDIA_UNDECLARED };

	if (!header)
		return type;
	header += strspn(header, BLANKS);
	for (size_t i = 0; i + 1 < sizeof(type.name) && !strchr(";," BLANKS, header[i]); i++)
		type.name[i] = (char)tolower((unsigned char)header[i]);
	type.kind = kind_of(type.name);
	media_type_parameter(header, "charset", type.charset);
	return type;
}

bool media_type_parameter(const char *header, const char *name, char value[MEDIA_TYPE_SIZE])
{
	*value = '\0';
	for (const char *at = header ? strchr(header, ';') : NULL; at; at = strchr(at, ';')) {
		const char *key = at + 1 + strspn(at + 1, BLANKS);
		size_t key_length = strcspn(key, "=;" BLANKS);

		at = key + key_length;
		at += strspn(at, "=" BLANKS);

		bool is_quoted = *at == '"';
		size_t length = strcspn(at + is_quoted, is_quoted ? "\"" : ";" BLANKS);

		if (key_length == strlen(name) && strncasecmp(key, name, key_length) == 0) {
			snprintf(value, MEDIA_TYPE_SIZE, "%.*s", (int)length, at + is_quoted);
			return true;
		}
		at += is_quoted + length;
	}
	return false;
}

/* Other words pass, since some clients put their charset there. */
const char *media_type_compression(const char *header)
{
	static const char *const codings[] = { "gzip", "x-gzip", "deflate", "br", "zstd" };

	for (size_t i = 0; header && i < ARRAY_LENGTH(codings); i++) {
		if (strcasecmp(header, codings[i]) == 0)
			return codings[i];
	}
	return NULL;
}
