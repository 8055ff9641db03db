/*
 * Looks up the broker and opens a socket to it. libmosquitto blocks for both, for minutes at worst,
 * so this has a thread of its own. A thread of libuv's pool would hold up disk writes and the
 * daemon's exit.
 */
#pragma once

#include <uv.h>

#include "daemon/net/mqtt/failure.h"
#include "daemon/net/mqtt/options.h"

struct connector;

/*
 * The callback takes over @client, whose CONNECT is queued. If @client is NULL, @failure says why.
 * The connector frees itself and must not be used again.
 */
typedef void connector_done_fn(void *context, struct mosquitto *client,
			       const struct failure *failure);

/* @version is an MQTT_PROTOCOL_ value. @done is called later, on the loop. @options is copied. */
struct connector *connector_start(uv_loop_t *loop, const struct mqtt_options *options, int version,
				  connector_done_fn *done, void *context);
/* Cancels the call of @done. The connector keeps the loop running for a moment at most. */
void connector_abandon(struct connector *connector);
