/* Decodes UTF-8 text into the characters that are drawn. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct characters {
	uint32_t *codes; /* the caller provides this array */
	size_t count;
};

struct extent {
	int columns, lines;
};

/* How many characters @text has, drawn or not. */
size_t characters_count(const char *text);
/*
 * Makes every line break "\n" and a tab a space, and leaves out one final line break and whatever
 * is invisible. There must be room for characters_count() codes.
 */
void characters_decode(struct characters *characters, const char *text);
struct extent characters_measure(const struct characters *characters);
/* Whether @code is drawn over the character before it. */
bool character_combines(uint32_t code);
