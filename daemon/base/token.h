/* Parses an access token that a user typed or a file holds. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
	TOKEN_SIZE = 256,
	TOKEN_FILE_SIZE = 4096,
};

/*
 * Copies the one word of ASCII in @text to @token, padded with zeroes. Fails if @text holds
 * anything else but white space. text[@length] must be a NUL.
 */
bool token_parse(const char *text, size_t length, char token[TOKEN_SIZE]);
