#include "daemon/base/unicode.h"

#include <utf8proc.h>

#include "daemon/base/strings.h"

struct unicode_parts unicode_split(uint32_t code, bool loosely)
{
	struct unicode_parts parts = { 0 };
	int unused = 0;
	utf8proc_ssize_t count = utf8proc_decompose_char(
		(utf8proc_int32_t)code, (utf8proc_int32_t *)parts.codes, UNICODE_MOST_PARTS,
		UTF8PROC_DECOMPOSE | (loosely ? UTF8PROC_COMPAT : 0), &unused);

	if (count > 0 && count <= UNICODE_MOST_PARTS && parts.codes[0] != code)
		parts.count = (int)count;
	return parts;
}

void unicode_append(char *buffer, size_t size, uint32_t code)
{
	utf8proc_uint8_t bytes[5] = { 0 };

	utf8proc_encode_char((utf8proc_int32_t)code, bytes);
	string_append(buffer, size, "%s", (const char *)bytes);
}
