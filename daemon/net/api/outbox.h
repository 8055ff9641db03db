/* A session's text messages that are not sent yet, in one buffer that is used again and again. */
#pragma once

#include "daemon/net/api/session.h"

/* Start it zeroed. */
struct outbox {
	uint8_t *bytes;
	size_t start, end, capacity;
};

void outbox_clear(struct outbox *outbox);
void outbox_push(struct outbox *outbox, const char *text, size_t length);
/* Gives back a large buffer that is empty. The message last taken ends with it. */
void outbox_trim(struct outbox *outbox);
/* The oldest message, with its headroom; it lasts until the next push or take. */
bool outbox_take(struct outbox *outbox, struct session_message *message);

static inline size_t outbox_backlog(const struct outbox *outbox)
{
	return outbox->end - outbox->start;
}
