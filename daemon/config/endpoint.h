/* An address to listen on. */
#pragma once

#include <sys/socket.h>

#include "daemon/base/problem.h"

enum {
	ENDPOINT_TEXT_SIZE = 64,
};

struct endpoint {
	struct sockaddr_storage address;
	socklen_t length;
};

/*
 * Reads "HOST:PORT", "[IPv6]:PORT", "HOST" or ":PORT", where HOST is an IP address or "localhost";
 * what is left out keeps its value in @endpoint. Port 0 is any free port.
 */
bool endpoint_parse(struct endpoint *endpoint, const char *text, struct problem *problem);
void endpoint_format(const struct endpoint *endpoint, char text[ENDPOINT_TEXT_SIZE]);
bool endpoint_equals(const struct endpoint *a, const struct endpoint *b);
bool endpoint_is_loopback(const struct endpoint *endpoint);
/* Sets the default, 127.0.0.1:8420. */
void endpoint_init(struct endpoint *endpoint);
