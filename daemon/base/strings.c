#include "daemon/base/strings.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/param.h>
#include <unistd.h>

#include "daemon/base/limits.h"

size_t string_decode(const char *text, size_t length, uint32_t *character)
{
	static const uint32_t lowest[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const uint8_t *bytes = (const uint8_t *)text;

	if (length == 0)
		return 0;
	if (bytes[0] < 0x80) {
		*character = bytes[0];
		return 1;
	}

	size_t size = 2 + (bytes[0] >= 0xE0) + (bytes[0] >= 0xF0);
	if (bytes[0] < 0xC0 || bytes[0] >= 0xF8 || size > length)
		return 0;

	uint32_t value = bytes[0] & (0x7FU >> size);
	for (size_t i = 1; i < size; i++) {
		if ((bytes[i] & 0xC0) != 0x80)
			return 0;
		value = value << 6 | (bytes[i] & 0x3FU);
	}
	if (value < lowest[size] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF))
		return 0;
	*character = value;
	return size;
}

size_t string_valid_length(const char *text, size_t length)
{
	size_t valid = 0, size;
	uint32_t character;

	while ((size = string_decode(text + valid, length - valid, &character)) > 0)
		valid += size;
	return valid;
}

static size_t printable_length(const char *text, size_t length)
{
	size_t printable = 0, size;
	uint32_t character;

	while ((size = string_decode(text + printable, length - printable, &character)) > 0 &&
	       character >= 0x20 && (character < 0x7F || character >= 0xA0))
		printable += size;
	return printable;
}

bool string_is_printable(const char *text)
{
	return printable_length(text, strlen(text)) == strlen(text);
}

void string_make_printable(char *text)
{
	const char *end = text + strlen(text);

	while ((text += printable_length(text, (size_t)(end - text))) < end)
		*text++ = '?';
}

void string_append(char *buffer, size_t size, const char *format, ...)
{
	size_t used = strlen(buffer);
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(buffer + used, size - used, format, arguments);
	va_end(arguments);
}

const char *string_list_separator(size_t index, size_t count)
{
	if (index == 0)
		return "";
	return index + 1 == count ? " or " : ", ";
}

enum {
	LONGEST_COMPARED = 40,
};

/* Edits between two words, whatever their case; swapping neighbours is one edit. */
static size_t edit_distance(const char *a, const char *b)
{
	size_t rows = strnlen(a, LONGEST_COMPARED), columns = strnlen(b, LONGEST_COMPARED);
	size_t cost[LONGEST_COMPARED + 1][LONGEST_COMPARED + 1] = { { 0 } };

	for (size_t i = 0; i <= rows; i++) {
		for (size_t j = 0; j <= columns; j++) {
			if (i == 0 || j == 0) {
				cost[i][j] = i + j;
				continue;
			}
			bool differ = tolower((uint8_t)a[i - 1]) != tolower((uint8_t)b[j - 1]);
			size_t best = MIN(cost[i - 1][j], cost[i][j - 1]) + 1;

			best = MIN(best, cost[i - 1][j - 1] + differ);
			if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
				best = MIN(best, cost[i - 2][j - 2] + 1);
			cost[i][j] = best;
		}
	}
	return cost[rows][columns];
}

const char *string_nearest(const char *word, const char *const *candidates, size_t count)
{
	size_t length = strnlen(word, LONGEST_COMPARED), least = SIZE_MAX;
	const char *nearest = NULL;

	for (size_t i = 0; i < count; i++) {
		size_t distance = edit_distance(word, candidates[i]);

		/* People leave off a unit or a prefix: "current" for "current_ma". */
		if (length >= 3 && strcasestr(candidates[i], word))
			distance = MIN(distance, 2);
		if (distance < least && distance <= (length + 1) / 2) {
			least = distance;
			nearest = candidates[i];
		}
	}
	return nearest;
}

bool string_is_slip_for(const char *word, const char *meant)
{
	return edit_distance(word, meant) <= (strlen(meant) + 2) / 4;
}

bool string_starts_like(const char *text, const char *start)
{
	return strncasecmp(text, start, strlen(start)) == 0;
}

bool string_ends_with(const char *text, const char *ending)
{
	size_t length = strlen(text), ending_length = strlen(ending);

	return length >= ending_length && strcmp(text + length - ending_length, ending) == 0;
}

int string_hex_digit(char digit)
{
	if (!isxdigit((uint8_t)digit))
		return -1;
	return isdigit((uint8_t)digit) ? digit - '0' : tolower((uint8_t)digit) - 'a' + 10;
}

void string_random_hex(char *text, size_t count)
{
	if (getentropy(text, count) < 0)
		abort();
	for (size_t i = 0; i < count; i++)
		text[i] = "0123456789abcdef"[text[i] & 0xF];
	text[count] = '\0';
}

bool string_check_name(const char *name, const char *what, struct problem *problem)
{
	size_t length = strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
				     "0123456789_.-");

	if (length >= 1 && length <= LIMIT_NAME_LENGTH && !name[length] && name[0] != '.')
		return true;
	return problem_set(problem, PROBLEM_INVALID,
			   "\"%.80s\" cannot name a %s: use 1 to %d letters, digits, \"_\", \"-\" "
			   "and \".\", and no dot first",
			   name, what, LIMIT_NAME_LENGTH);
}
