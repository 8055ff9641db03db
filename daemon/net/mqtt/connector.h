/*
 * Looks up the broker and opens a socket to it. libmosquitto blocks for both, for minutes at
 * worst, so this has a thread of its own: one of libuv's pool would hold up the disk and the exit.
 */
#pragma once

#include <uv.h>

#include "daemon/net/mqtt/failure.h"
#include "daemon/net/mqtt/options.h"

struct connector;

/* Takes over @client, whose CONNECT is queued; with NULL, there is a @failure. The connector is
 * gone. */
typedef void connector_done_fn(void *context, struct mosquitto *client,
			       const struct failure *failure);

/* @version is an MQTT_PROTOCOL_. @done is called later, on the loop. It keeps no @options. */
struct connector *connector_start(uv_loop_t *loop, const struct mqtt_options *options, int version,
				  connector_done_fn *done, void *context);
/* There will be no call. The loop runs on for a moment at most. */
void connector_abandon(struct connector *connector);
