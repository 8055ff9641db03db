/* Files compiled into the binary by cmake/embed.cmake. A table ends with a NULL path. */
#pragma once

#include <stddef.h>

struct embedded_file {
	const char *path;
	const unsigned char *bytes; /* followed by a NUL */
	size_t length;
	const char *digest; /* hexadecimal; changes with the bytes */
};
