/* Single characters, by Unicode's tables. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	UNICODE_MOST_PARTS = 4,
};

/* What a character is made of: most often a letter, and the marks on it. */
struct unicode_parts {
	uint32_t codes[UNICODE_MOST_PARTS];
	int count; /* 0 if it does not come apart, or has more parts than that */
};

/* With @loosely, also what only stands for another character, such as a bold or joined form. */
struct unicode_parts unicode_split(uint32_t code, bool loosely);
/* Adds @code to the string in @buffer, as string_append() does. */
void unicode_append(char *buffer, size_t size, uint32_t code);
