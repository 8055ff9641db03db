/* Which of a socket's frames went into which of the sign's, until those are shown. */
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
/* The socket's frame that the chips hold now that @sign_frame is shown; 0 if that is no news. */
uint64_t acks_settle(struct acks *acks, uint64_t sign_frame);
