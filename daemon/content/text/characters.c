#include "daemon/content/text/characters.h"

#include <string.h>
#include <utf8proc.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"
#include "daemon/base/unicode.h"
#include "daemon/content/text/direction.h"

enum {
	ESCAPE = 0x1b,
	FLAG_LETTER_A = 0x1f1e6,
};

struct range {
	uint32_t first, last;
};

/*
 * Controls, the soft hyphen, joiners, direction marks, the keycap, variation selectors, skin tones
 * and tags.
 */
static const struct range invisible[] = {
	{ 0x0000, 0x0009 }, { 0x000b, 0x001f },   { 0x007f, 0x009f },   { 0x00ad, 0x00ad },
	{ 0x034f, 0x034f }, { 0x061c, 0x061c },   { 0x180b, 0x180f },   { 0x200b, 0x200f },
	{ 0x202a, 0x202e }, { 0x2060, 0x206f },   { 0x20e3, 0x20e3 },   { 0xfe00, 0xfe0f },
	{ 0xfeff, 0xfeff }, { 0x1f3fb, 0x1f3ff }, { 0xe0000, 0xe0fff },
};

/* Formatted numbers and times hold fixed spaces, which small fonts lack. */
static const struct range spaces[] = {
	{ '\t', '\t' },
	{ 0x2000, 0x200a },
	{ 0x202f, 0x202f },
};

static const struct range joined_forms[] = {
	{ 0xfb50, 0xfdff },
	{ 0xfe70, 0xfefc },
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
	if (code < 0x300)
		return false;

	utf8proc_category_t category = utf8proc_category((utf8proc_int32_t)code);

	return category == UTF8PROC_CATEGORY_MN || category == UTF8PROC_CATEGORY_ME;
}

char *character_to_text(uint32_t code)
{
	char text[5] = "";

	unicode_append(text, sizeof(text), code);
	if (is_among(code, joined_forms, ARRAY_LENGTH(joined_forms)))
		return memory_require(utf8proc_NFKC((const utf8proc_uint8_t *)text));
	return memory_copy_text(text);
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

static const char *skip_range(const char *text, char first, char last)
{
	while (*text >= first && *text <= last)
		text++;
	return text;
}

/* @text is what follows the escape character. The forms are those of ECMA-48. */
static const char *skip_escape_sequence(const char *text)
{
	if (*text == ']') {
		/* A link or a window's title, up to a bell or the next sequence. */
		return text + strcspn(text, "\a\x1b\n");
	}
	text = *text == '[' ? skip_range(text + 1, ' ', '?') : skip_range(text, ' ', '/');
	return *text >= '0' && *text <= '~' ? text + 1 : text;
}

static void read_codes(struct characters *characters, const char *text)
{
	size_t most = characters_count(text) + 1;

	if (most > characters->room) {
		characters->codes = memory_resize(characters->codes, most, sizeof(uint32_t));
		characters->levels = memory_resize(characters->levels, most, sizeof(int8_t));
		characters->room = most;
	}
	for (characters->count = 0; *text;) {
		uint32_t code = take(&text);

		if (code == ESCAPE)
			text = skip_escape_sequence(text);
		else if ((code == '\r' && *text != '\n') || code == 0x2028 || code == 0x2029)
			code = '\n';
		else if (is_among(code, spaces, ARRAY_LENGTH(spaces)))
			code = ' ';
		else if (code >= FLAG_LETTER_A && code < FLAG_LETTER_A + 26)
			code = code - FLAG_LETTER_A + 'A';
		characters->levels[characters->count] = 0;
		characters->codes[characters->count++] = code;
	}
}

static void drop_invisible(struct characters *characters)
{
	size_t kept = 0;

	for (size_t i = 0; i < characters->count; i++) {
		if (is_among(characters->codes[i], invisible, ARRAY_LENGTH(invisible)))
			continue;
		characters->levels[kept] = characters->levels[i];
		characters->codes[kept++] = characters->codes[i];
	}
	characters->count = kept - (kept > 0 && characters->codes[kept - 1] == '\n');
}

static bool is_ascii(const char *text)
{
	while (*text && (unsigned char)*text < 0x80)
		text++;
	return !*text;
}

void characters_decode(struct characters *characters, const char *text)
{
	bool is_plain = is_ascii(text);
	/* This is NULL for bytes that are not UTF-8, which are then taken as they come. */
	char *composed = is_plain ? NULL : (char *)utf8proc_NFC((const utf8proc_uint8_t *)text);

	read_codes(characters, composed ? composed : text);
	free(composed);
	characters->is_right_to_left = false;
	/* The invisible characters are still there, since some of them steer this. */
	if (!is_plain)
		direction_resolve(characters);
	drop_invisible(characters);
}

void characters_free(struct characters *characters)
{
	free(characters->codes);
	free(characters->levels);
	*characters = (struct characters){ 0 };
}

int characters_count_lines(const struct characters *characters)
{
	int lines = 1;

	for (size_t i = 0; i < characters->count; i++)
		lines += characters->codes[i] == '\n';
	return lines;
}

void characters_trim_lines(struct characters *characters)
{
	const uint32_t *codes = characters->codes;
	size_t first = 0, end = characters->count;

	for (size_t i = 0; i < end && (codes[i] == ' ' || codes[i] == '\n'); i++)
		first = codes[i] == '\n' ? i + 1 : first;
	for (size_t i = end; i > first && (codes[i - 1] == ' ' || codes[i - 1] == '\n'); i--)
		end = codes[i - 1] == '\n' ? i - 1 : end;
	characters->count = end - first;
	memmove(characters->codes, codes + first, characters->count * sizeof(*codes));
	memmove(characters->levels, characters->levels + first, characters->count);
}
