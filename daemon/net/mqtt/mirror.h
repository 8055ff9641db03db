/* Keeps the broker's retained topics true: availability, state, and Home Assistant's entities. */
#pragma once

#include "daemon/net/api/api.h"
#include "daemon/net/mqtt/broker.h"

struct mirror;

/* The arguments must last until mirror_close(). */
struct mirror *mirror_open(struct api *api, struct broker *broker,
			   const struct mqtt_options *options);
/* The loop must run once more. */
void mirror_close(struct mirror *mirror);

/* For a new connection: subscribes, and publishes everything. */
void mirror_begin(struct mirror *mirror);
/* For what those subscriptions bring. */
void mirror_receive(struct mirror *mirror, const struct broker_message *message);
