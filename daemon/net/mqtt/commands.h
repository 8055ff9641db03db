/*
 * Carries out what comes on "call" and below "set/", and publishes replies and errors. A publisher
 * seldom waits for a reply, so each command is finished before the next is begun.
 */
#pragma once

#include "daemon/net/api/api.h"
#include "daemon/net/mqtt/broker.h"

struct commands;

/* The arguments must last until commands_close(). */
struct commands *commands_open(struct api *api, struct broker *broker,
			       const struct mqtt_options *options);
/* Drops the commands that wait. The loop must run once more. */
void commands_close(struct commands *commands);

void commands_subscribe(struct commands *commands);
/* False if the topic is not that of a command. */
bool commands_receive(struct commands *commands, const struct broker_message *message);
