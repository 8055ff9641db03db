#include "daemon/net/socket/port.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/log.h"
#include "daemon/net/socket/peer.h"

/* Which sockets a new one may share its port with. */
enum company {
	ALONE,
	BESIDE_OFFERED,
	BESIDE_SHARED,
};

static const char *remedy_for(int error)
{
	switch (error) {
	case EADDRINUSE:
		return "stop the program that has the port, or listen on another";
	case EACCES:
		return "choose a port from 1024 up";
	default:
		return "choose one of this machine's addresses, or 0.0.0.0 for all";
	}
}

static void set_option(int socket, int level, int option, int value)
{
	setsockopt(socket, level, option, &value, sizeof(value));
}

/* The socket, or a negative errno. */
static int bind_socket(int type, const struct endpoint *endpoint, enum company company)
{
	const struct sockaddr *address = (const struct sockaddr *)&endpoint->address;
	int fd = socket(address->sa_family, type | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	if (fd < 0)
		return -errno;
	/* On UDP, this option would let a second program silently take the unicast packets. */
	set_option(fd, SOL_SOCKET, SO_REUSEADDR, type == SOCK_STREAM || company == BESIDE_SHARED);
	set_option(fd, SOL_SOCKET, SO_REUSEPORT, company == BESIDE_OFFERED);
	if (address->sa_family == AF_INET6)
		set_option(fd, IPPROTO_IPV6, IPV6_V6ONLY, false);
	if (bind(fd, address, endpoint->length) != 0 ||
	    (type == SOCK_STREAM && listen(fd, SOMAXCONN) != 0)) {
		int error = errno;

		close(fd);
		return -error;
	}
	set_option(fd, SOL_SOCKET, SO_REUSEPORT, false);
	return fd;
}

/* Lets a new socket bind beside the offered ones with its number, or ends that. Counts them. */
static unsigned allow_overlap(struct ports *ports, int type, const struct endpoint *endpoint,
			      bool allowed)
{
	unsigned count = 0;
	struct port *port;

	LIST_FOREACH(port, &ports->open, link) {
		if (port->state == PORT_KEPT || port->type != type ||
		    peer_of(&port->bound).port != peer_of(endpoint).port)
			continue;
		set_option(port->socket, SOL_SOCKET, SO_REUSEPORT, allowed);
		port->state = PORT_OVERLAPPED;
		count++;
	}
	return count;
}

/* Other programs may have the port. Two of our protocols would take each other's packets. */
static int bind_shared(const struct ports *ports, const struct endpoint *endpoint,
		       const char *shared_for)
{
	const struct port *port;
	bool is_ours = false;
	char text[ENDPOINT_TEXT_SIZE];

	LIST_FOREACH(port, &ports->open, link) {
		if (port->type != SOCK_DGRAM ||
		    peer_of(&port->bound).port != peer_of(endpoint).port)
			continue;
		if (port->state == PORT_KEPT && port->shared_for != shared_for)
			return -EADDRINUSE;
		is_ours = true;
	}

	int fd = bind_socket(SOCK_DGRAM, endpoint, BESIDE_SHARED);

	endpoint_format(endpoint, text);
	if (fd >= 0 && !is_ours)
		log_warning("%s: another program has the port of %s too; a unicast packet reaches "
			    "only one of the two",
			    shared_for, text);
	return fd;
}

/*
 * An offered socket with the very address is shared, and so loses nothing that is queued on it.
 * One that only overlaps, as 127.0.0.1 does 0.0.0.0, needs SO_REUSEPORT on both for a moment.
 */
static int get_socket(struct ports *ports, int type, const struct endpoint *endpoint,
		      const char *shared_for)
{
	struct port *port;

	LIST_FOREACH(port, &ports->open, link) {
		if (port->state == PORT_OFFERED && port->type == type &&
		    endpoint_equals(&port->bound, endpoint)) {
			int copy = fcntl(port->socket, F_DUPFD_CLOEXEC, 0);

			port_keep(port);
			return copy < 0 ? -errno : copy;
		}
	}

	int fd = bind_socket(type, endpoint, ALONE);

	if (fd == -EADDRINUSE && allow_overlap(ports, type, endpoint, true) > 0) {
		fd = bind_socket(type, endpoint, BESIDE_OFFERED);
		allow_overlap(ports, type, endpoint, false);
	}
	if (fd == -EADDRINUSE && shared_for)
		fd = bind_shared(ports, endpoint, shared_for);
	return fd;
}

/* Linux asks a bound socket for this whenever another wants its port. */
static void apply_sharing(const struct port *port)
{
	if (port->type == SOCK_DGRAM)
		set_option(port->socket, SOL_SOCKET, SO_REUSEADDR, port->shared_for != NULL);
}

bool port_open(struct port *port, struct ports *ports, int type, struct endpoint *endpoint,
	       const char *shared_for, struct problem *problem)
{
	int fd = get_socket(ports, type, endpoint, shared_for);
	char text[ENDPOINT_TEXT_SIZE];

	if (fd < 0) {
		endpoint_format(endpoint, text);
		return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot listen on %s: %s; %s",
				   text, strerror(-fd), remedy_for(-fd));
	}
	getsockname(fd, (struct sockaddr *)&endpoint->address, &endpoint->length);
	*port = (struct port){ fd, type, *endpoint, PORT_KEPT, shared_for };
	apply_sharing(port);
	LIST_INSERT_HEAD(&ports->open, port, link);
	return true;
}

void port_close(struct port *port)
{
	/* After a refused reload, an older port has its socket to itself again. */
	for (struct port *older = LIST_NEXT(port, link); older; older = LIST_NEXT(older, link)) {
		if (endpoint_equals(&older->bound, &port->bound))
			apply_sharing(older);
	}
	LIST_REMOVE(port, link);
	close(port->socket);
}

void ports_offer(struct ports *ports)
{
	struct port *port;

	LIST_FOREACH(port, &ports->open, link)
		port->state = PORT_OFFERED;
}

void port_keep(struct port *port)
{
	port->state = PORT_KEPT;
}

void ports_keep(struct ports *ports)
{
	struct port *port;

	LIST_FOREACH(port, &ports->open, link)
		port_keep(port);
}

bool port_poll(struct port *port, uv_loop_t *loop, uv_poll_t *poll, struct problem *problem)
{
	int error = uv_poll_init_socket(loop, poll, port->socket);

	if (!error)
		return true;
	port_close(port);
	return problem_set(problem, PROBLEM_UNAVAILABLE, "cannot wait on a socket: %s",
			   uv_strerror(error));
}
