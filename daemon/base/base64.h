/* Base64. */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* RFC 4648, with padding. The caller frees the result. */
char *base64_encode(const uint8_t *bytes, size_t length);
/*
 * Takes the alphabet for URLs too, white space, and no padding. @bytes has room for three quarters
 * of @length. False if there is any other character.
 */
bool base64_decode(const char *text, size_t length, uint8_t *bytes, size_t *decoded_length);
