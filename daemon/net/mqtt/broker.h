/* A connection to the broker that makes itself again whenever it is lost. It runs on the loop. */
#pragma once

#include <uv.h>

#include "daemon/net/mqtt/options.h"

struct broker_message {
	const char *topic;
	const uint8_t *payload; /* never NULL */
	size_t length;
	bool replayed; /* it was retained, and comes because we subscribed */
};

struct broker_listener {
	void (*connected)(void *context); /* each time, with no subscriptions */
	void (*message)(void *context, const struct broker_message *message);
	void *context;
};

struct broker;

/* @options must last until broker_close(). The listener is first called as the loop runs. */
struct broker *broker_open(uv_loop_t *loop, const struct mqtt_options *options,
			   const struct broker_listener *listener);
/* Not from the listener. The loop must run once more. */
void broker_close(struct broker *broker);

bool broker_is_connected(const struct broker *broker);
/* For /status. */
json_t *broker_describe(const struct broker *broker);

/* These do nothing while there is no connection. The topic is @base followed by @rest. */
void broker_subscribe(struct broker *broker, const char *base, const char *rest);
void broker_publish(struct broker *broker, const char *base, const char *rest, const char *payload,
		    bool retain);
