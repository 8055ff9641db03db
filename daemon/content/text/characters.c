#include "daemon/content/text/characters.h"

#include <string.h>
#include <sys/param.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

struct range {
	uint32_t first, last;
};

static const struct range combining[] = {
	{ 0x0300, 0x036f }, { 0x0483, 0x0489 }, { 0x0591, 0x05bd }, { 0x064b, 0x065f },
	{ 0x0e31, 0x0e31 }, { 0x0e34, 0x0e3a }, { 0x0e47, 0x0e4e }, { 0x1ab0, 0x1aff },
	{ 0x1dc0, 0x1dff }, { 0x20d0, 0x20ff }, { 0x3099, 0x309a }, { 0xfe20, 0xfe2f },
};

/* Controls, the soft hyphen, joiners, direction marks, variation selectors, skin tones, tags. */
static const struct range invisible[] = {
	{ 0x0000, 0x0009 },   { 0x000b, 0x001f },   { 0x007f, 0x009f }, { 0x00ad, 0x00ad },
	{ 0x034f, 0x034f },   { 0x061c, 0x061c },   { 0x180b, 0x180f }, { 0x200b, 0x200f },
	{ 0x202a, 0x202e },   { 0x2060, 0x206f },   { 0xfe00, 0xfe0f }, { 0xfeff, 0xfeff },
	{ 0x1f3fb, 0x1f3ff }, { 0xe0000, 0xe0fff },
};

/* Formatted numbers and times hold fixed spaces, which small fonts lack. */
static const struct range spaces[] = {
	{ '\t', '\t' },
	{ 0x2000, 0x200a },
	{ 0x202f, 0x202f },
};

static bool is_among(uint32_t code, const struct range *ranges, size_t count)
{
	for (size_t i = 0; i < count && code >= ranges[i].first; i++) {
		if (code <= ranges[i].last)
			return true;
	}
	return false;
}

bool character_combines(uint32_t code)
{
	return is_among(code, combining, ARRAY_LENGTH(combining));
}

/* A stray byte counts as U+FFFD. */
static uint32_t take(const char **text)
{
	uint32_t code;
	size_t length = string_decode(*text, strnlen(*text, 4), &code);

	*text += length ? length : 1;
	return length ? code : 0xfffd;
}

size_t characters_count(const char *text)
{
	size_t count = 0;

	for (; *text; count++)
		take(&text);
	return count;
}

void characters_decode(struct characters *characters, const char *text)
{
	size_t count = 0;

	while (*text) {
		uint32_t code = take(&text);

		if ((code == '\r' && *text != '\n') || code == 0x2028 || code == 0x2029)
			code = '\n';
		if (is_among(code, spaces, ARRAY_LENGTH(spaces)))
			code = ' ';
		if (!is_among(code, invisible, ARRAY_LENGTH(invisible)))
			characters->codes[count++] = code;
	}
	characters->count = count - (count > 0 && characters->codes[count - 1] == '\n');
}

struct extent characters_measure(const struct characters *characters)
{
	struct extent extent = { .lines = 1 };
	int column = 0;

	for (size_t i = 0; i < characters->count; i++) {
		if (characters->codes[i] == '\n') {
			extent.lines++;
			column = 0;
		} else if (!character_combines(characters->codes[i])) {
			column++;
		}
		extent.columns = MAX(extent.columns, column);
	}
	return extent;
}
