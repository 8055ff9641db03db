/* An access token as people and files give it. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
	TOKEN_SIZE = 256,
	TOKEN_FILE_SIZE = 4096,
};

/* Takes the one word of ASCII in @text, which a NUL follows, and pads it with zeroes. */
bool token_parse(const char *text, size_t length, char token[TOKEN_SIZE]);
