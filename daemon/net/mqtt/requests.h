/*
 * Carries out what comes on "call" and below "set/", and publishes replies and errors. A publisher
 * seldom waits for a reply, so each command is finished before the next is begun.
 */
#pragma once

#include "daemon/net/api/api.h"
#include "daemon/net/mqtt/broker.h"
#include "daemon/show/sign/sign.h"

struct mqtt_requests;

/* The arguments must last until mqtt_requests_close(). */
struct mqtt_requests *mqtt_requests_open(struct api *api, struct sign *sign, struct broker *broker,
					 const struct mqtt_options *options);
/* Drops the commands that wait. The loop must run once more. */
void mqtt_requests_close(struct mqtt_requests *requests);

void mqtt_requests_subscribe(struct mqtt_requests *requests);
/* False if the topic is not that of a command. */
bool mqtt_requests_receive(struct mqtt_requests *requests, const struct broker_message *message);
