/* A connection to the MQTT broker that reconnects whenever it is lost. It runs on the loop. */
#pragma once

#include <uv.h>

#include "daemon/net/mqtt/options.h"

struct broker_message {
	const char *topic;
	const uint8_t *payload; /* never NULL */
	size_t length;
	bool replayed; /* a retained message, sent because we subscribed */
};

struct broker_listener {
	/* Called at each connection, which starts with no subscriptions. */
	void (*connected)(void *context);
	void (*message)(void *context, const struct broker_message *message);
	void *context;
};

struct broker;

/* @options must last until broker_close(). The listener is first called as the loop runs. */
struct broker *broker_open(uv_loop_t *loop, const struct mqtt_options *options,
			   const struct broker_listener *listener);
/* Must not be called from the listener. The loop must run once more. */
void broker_close(struct broker *broker);

bool broker_is_connected(const struct broker *broker);
/* For /status. */
json_t *broker_describe(const struct broker *broker);

/* These do nothing while there is no connection. The topic is @base followed by @rest. */
void broker_subscribe(struct broker *broker, const char *base, const char *rest);
void broker_publish(struct broker *broker, const char *base, const char *rest, const char *payload,
		    bool retain);
