/* A UDP port. */
#pragma once

#include "daemon/net/socket/peer.h"
#include "daemon/net/socket/port.h"

/* The bytes and @replier last only for the call. */
typedef void datagram_fn(void *context, const uint8_t *bytes, size_t length,
			 const struct peer *peer, struct replier replier);

struct datagrams;

/* Binds as port_open() does. What arrives is queued until datagrams_start(). NULL on a problem. */
struct datagrams *datagrams_open(uv_loop_t *loop, struct ports *ports, struct endpoint *endpoint,
				 const char *shared_for, datagram_fn *received, void *context,
				 struct problem *problem);
/* Takes NULL. */
void datagrams_start(struct datagrams *datagrams);
/* Hands over what is queued now, without waiting for the loop to notice it. Takes NULL. */
void datagrams_read(struct datagrams *datagrams);
/* The port is free at once, the memory as the loop runs on. Takes NULL. */
void datagrams_close(struct datagrams *datagrams);
