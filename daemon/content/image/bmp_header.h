/* What a BMP file says before its pixels, in any of the versions from Windows and OS/2. */
#pragma once

#include "daemon/content/image/job.h"

enum {
	BMP_MAX_PALETTE_BITS = 8,
	BMP_CHANNELS = 4,
};

struct bmp_header {
	int width, height;
	bool top_down;
	unsigned bits; /* a pixel */
	bool has_runs; /* the pixels are run-length coded */
	size_t offset; /* of the pixels, within the file */
	/* Up to BMP_MAX_PALETTE_BITS. The colours that the file leaves out are black. */
	struct color palette[1 << BMP_MAX_PALETTE_BITS];
	/* With more bits: where red, green, blue and alpha are in a pixel. */
	uint32_t masks[BMP_CHANNELS];
};

/* Reads the header of the job's file, or sets the job's problem. */
bool bmp_header_read(struct image_job *job, struct bmp_header *header);
