/* A session's unsent text messages, queued in one buffer that is reused. */
#pragma once

#include "daemon/net/api/session.h"

/* Start it zeroed. */
struct outbox {
	uint8_t *bytes;
	size_t start, end, capacity;
};

void outbox_clear(struct outbox *outbox);
void outbox_push(struct outbox *outbox, const char *text, size_t length);
/* Frees the buffer if it is large and empty. That invalidates the message last taken. */
void outbox_trim(struct outbox *outbox);
/* Takes the oldest message, if any. It has headroom, and is valid until the next push or take. */
bool outbox_take(struct outbox *outbox, struct session_message *message);

static inline size_t outbox_backlog(const struct outbox *outbox)
{
	return outbox->end - outbox->start;
}
