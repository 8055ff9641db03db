/* Evens out the ways in which people and programs write one word. */
#pragma once

#include <stdint.h>

#include "daemon/base/json.h"

enum {
	SPELLING_SIZE = 128,
};

/*
 * Gives @text in lower case, trimmed, with single plain spaces and hyphens, and ASCII for its
 * full-width forms. False if it is NULL, not UTF-8, or too long to be a value.
 */
bool spelling_fold(const char *text, char folded[SPELLING_SIZE]);
/* Whether @text is @word, which is in lower case. "Centre" is "center", and "in front" "in_front".
 */
bool spelling_matches(const char *text, const char *word);
/* Text pasted from a web page brings wide, unbreakable and invisible spaces along. */
bool spelling_is_space(uint32_t character);
/* Where @text starts and, in @length, how long it is, without the spaces round it. */
const char *spelling_trim(const char *text, size_t *length);
/* 1 for true, on, yes, 1 and the like, as JSON or as a text; 0 for their opposites; else -1. */
int spelling_read_switch(const json_t *value);
