/* The listening socket. */
#pragma once

#include <uv.h>

#include "daemon/config/endpoint.h"

/* Takes over @socket, which does not block and has TCP_NODELAY. */
typedef void listener_accept_fn(void *context, int socket, const struct endpoint *peer);

struct listener;

/* Listens on @endpoint, and writes to it the port that it got. NULL on a problem. */
struct listener *listener_new(uv_loop_t *loop, struct endpoint *endpoint,
			      listener_accept_fn *accepted, void *context, struct problem *problem);
/* Says why @endpoint could not be bound, from the errno, and what to do about it. */
void listener_explain(const struct endpoint *endpoint, int error, struct problem *problem);
/* It is freed as the loop runs on. Takes NULL. */
void listener_close(struct listener *listener);
