#include "daemon/base/base64.h"

#include <ctype.h>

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

static int digit_value(char digit)
{
	if (digit >= 'A' && digit <= 'Z')
		return digit - 'A';
	if (digit >= 'a' && digit <= 'z')
		return digit - 'a' + 26;
	if (digit >= '0' && digit <= '9')
		return digit - '0' + 52;
	if (digit == '+' || digit == '-')
		return 62;
	return digit == '/' || digit == '_' ? 63 : -1;
}

bool base64_decode(const char *text, size_t length, uint8_t *bytes, size_t *decoded_length)
{
	uint32_t group = 0;
	unsigned bits = 0;

	*decoded_length = 0;
	for (size_t i = 0; i < length; i++) {
		int value = digit_value(text[i]);

		if (value < 0 && text[i] != '=' && !isspace((unsigned char)text[i]))
			return false;
		if (value < 0)
			continue;
		group = (group & 0xFF) << 6 | (uint32_t)value;
		bits += 6;
		if (bits >= 8) {
			bits -= 8;
			bytes[(*decoded_length)++] = (uint8_t)(group >> bits);
		}
	}
	return true;
}
