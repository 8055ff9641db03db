/*
 * Finds where the frames end in one sender's universes, when it sends no sync. They may come in any
 * order, and some not at all. @arrived_ms is when a packet reached the machine, as in struct peer.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
	FRAMING_UNNUMBERED = -1,
};

struct framing;

/* Released with free(). */
struct framing *framing_new(size_t universe_count);
/* Whether the unfinished frame is over, because a packet for @universe belongs to the next. */
bool framing_is_over(const struct framing *framing, size_t universe, uint64_t arrived_ms);
/* Returns how many ms to wait for more of the frame: 0 if it is whole. */
unsigned framing_add(struct framing *framing, size_t universe, int sequence, uint64_t arrived_ms);
/* The next packet starts a frame. */
void framing_end(struct framing *framing);
