/* The block that stands before each file in a POSIX tar archive. Numbers are octal text. */
#pragma once

#include <stddef.h>

#define TAR_MAGIC "ustar"

enum {
	TAR_BLOCK = 512,
};

struct tar_header {
	char name[100], mode[8], owner[8], group[8], size[12], changed[12], checksum[8];
	char type;
	char link[100], magic[6], version[2], owner_name[32], group_name[32], device[16];
	char prefix[155], unused[12];
};

_Static_assert(sizeof(struct tar_header) == TAR_BLOCK, "a header is one block");

/* The checksum's own bytes count as spaces. */
static inline unsigned tar_checksum(const struct tar_header *header)
{
	const size_t start = offsetof(struct tar_header, checksum);
	unsigned sum = 0;

	for (size_t i = 0; i < TAR_BLOCK; i++)
		sum += i - start < sizeof(header->checksum) ? ' '
							    : ((const unsigned char *)header)[i];
	return sum;
}
