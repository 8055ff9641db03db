/*
 * The least that a websocket client can be: one blocking write a message, and a mask of zeros. A
 * library's own time would hide some of the daemon's.
 */
#pragma once

#include "daemon/base/json.h"
#include "tests/bench/timing/bench.h"

struct client {
	int socket;
	uint8_t *message; /* the last one received */
	size_t length;
};

/* Its holder frees the bytes. */
struct blob {
	char *bytes;
	size_t length;
};

/* A loopback port that nobody has at the moment. */
uint16_t free_port(void);
/* Keeps trying until something listens on the loopback @port. */
struct client client_open(uint16_t port, const char *query);
void client_close(struct client *client);

void client_send(struct client *client, const uint8_t *bytes, size_t length);
void client_receive(struct client *client);
/* Sends a frame on a socket with "ack=true", and waits until the chips hold it. */
void client_show(struct client *client, const uint8_t *bytes, size_t length);
/* Makes a call, and leaves its answer to be received. */
void client_ask(struct client *client, const char *method, const char *path);
bool client_has_input(const struct client *client);
/* The body of a successful call, which the caller frees. */
json_t *client_call(struct client *client, const char *method, const char *path);
json_t *client_get(struct client *client, const char *path);

/* A request below /api/v1 on a connection of its own, which must succeed. Gives the reply's body.
 */
struct blob client_request(uint16_t port, const char *method, const char *path, struct blob body);
