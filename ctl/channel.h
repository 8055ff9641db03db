/* A websocket to the daemon. It has no thread, so it sends and receives only in these calls. */
#pragma once

#include <poll.h>

#include "ctl/http.h"

enum {
	CHANNEL_MAX_OTHERS = 2,
};

/*
 * If a callback returns anything but EX_OK, channel_wait() returns that status. An `error` event
 * from the daemon also makes it fail.
 */
struct channel_listener {
	int (*picture)(void *context, const uint8_t *bytes, size_t length);
	int (*event)(void *context, const json_t *event);
	void *context;
};

struct channel;

/* The caller frees *@result with channel_free(), even after a failure. */
int channel_open(struct channel **result, const struct peer *peer, const json_t *query,
		 struct channel_listener listener);
/* Sends a close frame and waits for the daemon's. By then the daemon has released the layer. */
int channel_close(struct channel *channel);
void channel_free(struct channel *channel);

void channel_queue(struct channel *channel, const uint8_t *frame, size_t length);
bool channel_is_sending(const struct channel *channel);
/* Waits until the socket or one of @others is ready, or @deadline_ms. Then sends and receives. */
int channel_wait(struct channel *channel, struct pollfd *others, size_t count,
		 uint64_t deadline_ms);
