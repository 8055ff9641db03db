/* The daemon's websocket. Nothing happens on it outside these calls. */
#pragma once

#include <poll.h>

#include "ctl/http.h"

enum {
	CHANNEL_MAX_OTHERS = 2,
};

/* Anything but EX_OK from these ends channel_wait() with it. An `error` event does so too. */
struct channel_listener {
	int (*picture)(void *context, const uint8_t *bytes, size_t length);
	int (*event)(void *context, const json_t *event);
	void *context;
};

struct channel;

/* *@result is to be freed, even after a failure. */
int channel_open(struct channel **result, const struct peer *peer, const json_t *query,
		 struct channel_listener listener);
/* Says goodbye and waits for the daemon's, after which it has let go of the layer. */
int channel_close(struct channel *channel);
void channel_free(struct channel *channel);

void channel_queue(struct channel *channel, const uint8_t *frame, size_t length);
bool channel_is_sending(const struct channel *channel);
/* Waits until the socket or one of @others is ready, or @deadline_ms, and serves the socket. */
int channel_wait(struct channel *channel, struct pollfd *others, size_t count,
		 uint64_t deadline_ms);
