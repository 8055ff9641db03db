/* Small helpers for text that came from users. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "daemon/base/problem.h"

/* Decodes the UTF-8 character at @text. Returns its length, or 0 if it is invalid or cut off. */
size_t string_decode(const char *text, size_t length, uint32_t *character);
/* How many of the first bytes are valid UTF-8: @length if all are. */
size_t string_valid_length(const char *text, size_t length);
/* Whether it has neither control characters nor invalid UTF-8. */
bool string_is_printable(const char *text);
/* Replaces control characters and invalid UTF-8 with '?'. */
void string_make_printable(char *text);

/* Adds to the string in @buffer, as much as fits. */
void string_append(char *buffer, size_t size, const char *format, ...)
	__attribute__((format(printf, 3, 4)));
/* What goes before item @index of @count in "a, b or c". */
const char *string_list_separator(size_t index, size_t count);

/* The candidate that @word was most likely meant to be; NULL if none is anything like it. */
const char *string_nearest(const char *word, const char *const *candidates, size_t count);
/* Whether @word is @meant but for its case and a slip or two of the finger. */
bool string_is_slip_for(const char *word, const char *meant);

/* In any letter case. */
bool string_starts_like(const char *text, const char *start);
bool string_ends_with(const char *text, const char *ending);

/* The value of a hexadecimal digit, or -1. */
int string_hex_digit(char digit);
/* Writes @count unguessable hexadecimal digits and a NUL. @count is 256 at most. */
void string_random_hex(char *text, size_t count);

/*
 * Checks the name of a layer, chip or scene; @what says which, for the error. A valid name is safe
 * in a URL and as a file name.
 */
bool string_check_name(const char *name, const char *what, struct problem *problem);
