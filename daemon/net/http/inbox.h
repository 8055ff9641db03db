/* A request body or websocket message as it arrives, within LIMIT_BODY_BYTES and the budget. */
#pragma once

#include <stdint.h>

#include "daemon/base/budget.h"

/* Starts zeroed, apart from the first two. */
struct inbox {
	struct budget *budget;
	const char *noun; /* for errors: "body" */

	uint8_t *bytes;
	size_t length, capacity;
	size_t milestone; /* the length at the last inbox_made_progress() that was true */
};

/* Makes room for @length bytes in all. */
bool inbox_reserve(struct inbox *inbox, uint64_t length, struct problem *problem);
bool inbox_append(struct inbox *inbox, const void *bytes, size_t length, struct problem *problem);
/* Whether enough came, since this was last true, to earn the sender more time. */
bool inbox_made_progress(struct inbox *inbox);
/* Never NULL. */
const uint8_t *inbox_bytes(const struct inbox *inbox);

/* Empties it, but keeps a buffer that is no larger than a raw frame needs. */
void inbox_recycle(struct inbox *inbox);
/* Empties it and frees the buffer. */
void inbox_clear(struct inbox *inbox);
