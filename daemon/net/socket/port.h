/*
 * The sockets that the daemon has bound. A reload binds its new ones while the old ones are still
 * open, so that it can be refused with nothing lost. Ports that are about to close are offered for
 * that, and then do not count as busy.
 */
#pragma once

#include <sys/queue.h>
#include <uv.h>

#include "daemon/config/endpoint.h"

enum port_state {
	PORT_KEPT,
	PORT_OFFERED,
	PORT_OVERLAPPED, /* offered, and a new socket has its number on another address */
};

struct port {
	int socket; /* does not block */
	int type;   /* SOCK_STREAM, which listens, or SOCK_DGRAM */
	struct endpoint bound;
	enum port_state state;
	const char *shared_for;
	LIST_ENTRY(port) link;
};

/* Starts zeroed. */
struct ports {
	LIST_HEAD(, port) open;
};

/*
 * Binds to @endpoint, and writes to it the port that it got. @port must then stay where it is.
 * @shared_for is NULL, or names a protocol whose other programs may bind the same UDP port.
 */
bool port_open(struct port *port, struct ports *ports, int type, struct endpoint *endpoint,
	       const char *shared_for, struct problem *problem);
/* Initialises @poll on the socket. If that fails, it closes the port. */
bool port_poll(struct port *port, uv_loop_t *loop, uv_poll_t *poll, struct problem *problem);
void port_close(struct port *port);

/* Offers every port that is open now. */
void ports_offer(struct ports *ports);
/* These take the offer back, for one port or for all. */
void port_keep(struct port *port);
void ports_keep(struct ports *ports);
