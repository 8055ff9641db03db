/*
 * Carries out the requests that arrive on "call" and below "set/", and publishes replies and
 * errors. A publisher seldom waits for a reply, so each request is finished before the next is
 * begun.
 */
#pragma once

#include "daemon/net/api/api.h"
#include "daemon/net/mqtt/broker.h"
#include "daemon/show/sign/sign.h"

struct mqtt_requests;

/* The arguments must last until mqtt_requests_close(). */
struct mqtt_requests *mqtt_requests_open(struct api *api, struct sign *sign, struct broker *broker,
					 const struct mqtt_options *options);
/* Drops the requests that are waiting. The loop must run once more. */
void mqtt_requests_close(struct mqtt_requests *requests);

void mqtt_requests_subscribe(struct mqtt_requests *requests);
/* Returns false if the message's topic is not one for requests. */
bool mqtt_requests_receive(struct mqtt_requests *requests, const struct broker_message *message);
