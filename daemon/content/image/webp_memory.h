/*
 * How much libwebp allocates to decode a frame. It takes no limit and no allocator, and a lossless
 * stream of 200 KB can make it fill hundreds of MB with code tables. So the start of such a stream
 * is read here first, as far as it tells how many tables there are.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>
#include <webp/demux.h>

enum {
	WEBP_CHUNK_HEADER_BYTES = 8, /* its type and its length */
};

/* Sets *@bytes to the most that @frame needs, beside the output. False if the frame is malformed.
 */
bool webp_memory_for(const WebPIterator *frame, uint64_t *bytes);
