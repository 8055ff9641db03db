#include "daemon/base/spelling.h"

#include <ctype.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

enum {
	FULL_WIDTH_FIRST = 0xFF01,
	FULL_WIDTH_LAST = 0xFF5E,
	MINUS_SIGN = 0x2212,
};

bool spelling_is_space(uint32_t character)
{
	return character == ' ' || (character >= '\t' && character <= '\r') || character == 0xA0 ||
	       (character >= 0x2000 && character <= 0x200B) || character == 0x202F ||
	       character == 0x3000 || character == 0xFEFF;
}

const char *spelling_trim(const char *text, size_t *length)
{
	const char *end = text + strlen(text), *start = NULL;

	*length = 0;
	while (text < end) {
		uint32_t character = 0;
		size_t size = string_decode(text, (size_t)(end - text), &character);
		const char *next = text + (size ? size : 1);

		if (!spelling_is_space(character)) {
			start = start ? start : text;
			*length = (size_t)(next - start);
		}
		text = next;
	}
	return start ? start : end;
}

/* The ASCII character that @character stands for, or 0. */
static char plain_form(uint32_t character)
{
	if (spelling_is_space(character))
		return ' ';
	if (character == MINUS_SIGN || (character >= 0x2010 && character <= 0x2014))
		return '-';
	if (character >= FULL_WIDTH_FIRST && character <= FULL_WIDTH_LAST)
		character -= FULL_WIDTH_FIRST - '!';
	return (char)(character < 0x80 ? tolower((int)character) : 0);
}

bool spelling_fold(const char *text, char folded[SPELLING_SIZE])
{
	size_t length = 0, used = 0;

	if (!text)
		return false;
	for (text = spelling_trim(text, &length); length > 0;) {
		uint32_t character;
		size_t size = string_decode(text, length, &character);

		if (size == 0 || used + size >= SPELLING_SIZE)
			return false;

		char plain = plain_form(character);

		if (!plain) {
			memcpy(folded + used, text, size);
			used += size;
		} else if (plain != ' ' || used == 0 || folded[used - 1] != ' ') {
			folded[used++] = plain;
		}
		text += size;
		length -= size;
	}
	folded[used] = '\0';
	return true;
}

bool spelling_matches(const char *text, const char *word)
{
	static const char *const variants[][2] = { { "centre", "center" }, { "grey", "gray" } };
	char folded[SPELLING_SIZE];

	if (!spelling_fold(text, folded))
		return false;
	for (size_t i = 0; i < ARRAY_LENGTH(variants); i++) {
		if (strcmp(folded, variants[i][0]) == 0)
			return strcmp(word, variants[i][1]) == 0;
	}
	for (const char *at = folded; *at || *word; at++, word++) {
		if (*at != *word && !(*word == '_' && (*at == ' ' || *at == '-')))
			return false;
	}
	return true;
}

int spelling_read_switch(const json_t *value)
{
	static const char *const pairs[][2] = {
		{ "false", "true" }, { "off", "on" },  { "no", "yes" },           { "n", "y" },
		{ "0", "1" },        { "0.0", "1.0" }, { "disabled", "enabled" },
	};
	char folded[SPELLING_SIZE];

	if (json_is_boolean(value))
		return json_is_true(value);
	if (json_is_number(value) &&
	    (json_number_value(value) == 0 || json_number_value(value) == 1))
		return (int)json_number_value(value);
	if (!spelling_fold(json_string_value(value), folded))
		return -1;
	for (size_t i = 0; i < ARRAY_LENGTH(pairs); i++) {
		for (int state = 0; state < 2; state++) {
			if (strcmp(folded, pairs[i][state]) == 0)
				return state;
		}
	}
	return -1;
}
