/* Remembers which of a websocket's frames went into which of the sign's, until that is shown. */
#pragma once

#include <stddef.h>
#include <stdint.h>

struct ack {
	uint64_t sign_frame, socket_frame;
};

/* Start it zeroed. */
struct acks {
	struct ack *pending; /* oldest first */
	size_t count, capacity;
};

void acks_clear(struct acks *acks);
void acks_expect(struct acks *acks, struct ack ack);
/* Call this when @sign_frame is shown. Returns the socket's frame to acknowledge, or 0 for none. */
uint64_t acks_settle(struct acks *acks, uint64_t sign_frame);
