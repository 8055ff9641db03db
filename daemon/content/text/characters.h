/* Decodes UTF-8 text into the characters that are drawn. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* In the order in which they are read. Start it zeroed. */
struct characters {
	uint32_t *codes;
	int8_t *levels; /* of Unicode's bidirectional algorithm: odd ones run from right to left */
	size_t count, room;
	bool is_right_to_left; /* going by its first letter */
};

/* How many characters @text has, drawn or not. */
size_t characters_count(const char *text);
/*
 * Replaces the characters by those of @text: composed, and Arabic ones in their joined forms. Every
 * line break becomes "\n" and a tab a space. One final line break, a terminal's escape sequences
 * and whatever is invisible are left out. ASCII for which there is room needs no allocation.
 */
void characters_decode(struct characters *characters, const char *text);
void characters_free(struct characters *characters);
int characters_count_lines(const struct characters *characters);
/* Takes away the blank lines at the start and at the end. */
void characters_trim_lines(struct characters *characters);

/* Whether @code is drawn over the character before it. */
bool character_combines(uint32_t code);
/* @code in UTF-8, as it was before it was joined. The caller frees it. */
char *character_to_text(uint32_t code);
