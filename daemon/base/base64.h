/* Base64 encoding. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* RFC 4648, with padding. The caller frees the result. */
char *base64_encode(const uint8_t *bytes, size_t length);
