#include "daemon/base/base64.h"

#include "daemon/base/memory.h"

char *base64_encode(const uint8_t *bytes, size_t length)
{
	static const char digits[] =
		"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
	char *text = memory_new((length + 2) / 3 * 4 + 1, 1), *next = text;

	for (size_t start = 0; start < length; start += 3) {
		uint32_t group = 0;

		for (size_t i = start; i < start + 3; i++)
			group = group << 8 | (i < length ? bytes[i] : 0);
		for (size_t i = 0; i < 4; i++)
			*next++ = (char)(start + i <= length ? digits[group >> (18 - 6 * i) & 63]
							     : '=');
	}
	return text;
}
