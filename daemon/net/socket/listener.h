/* A TCP port. */
#pragma once

#include "daemon/net/socket/port.h"

/* Takes over @socket, which does not block and has TCP_NODELAY. */
typedef void listener_accept_fn(void *context, int socket, const struct endpoint *peer);

struct listener;

/* Listens on @endpoint, and writes to it the port that it got. NULL on a problem. */
struct listener *listener_new(uv_loop_t *loop, struct ports *ports, struct endpoint *endpoint,
			      listener_accept_fn *accepted, void *context, struct problem *problem);
/* Clients wait in the queue until this is called. */
void listener_start(struct listener *listener);
/* As port_keep(). */
void listener_keep_port(struct listener *listener);
/* It is freed as the loop runs on. Takes NULL. */
void listener_close(struct listener *listener);
