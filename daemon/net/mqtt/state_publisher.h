/* Keeps the broker's retained topics true: availability, state, and Home Assistant's entities. */
#pragma once

#include "daemon/net/mqtt/broker.h"
#include "daemon/show/show.h"

struct state_publisher;

/* The arguments must last until state_publisher_close(). */
struct state_publisher *state_publisher_open(struct show *show, struct broker *broker,
					     const struct mqtt_options *options);
/* The loop must run once more. */
void state_publisher_close(struct state_publisher *publisher);

/* For a new connection: subscribes, and publishes everything. */
void state_publisher_begin(struct state_publisher *publisher);
/* For what those subscriptions bring. */
void state_publisher_receive(struct state_publisher *publisher,
			     const struct broker_message *message);
