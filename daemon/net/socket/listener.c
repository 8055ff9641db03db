#include "daemon/net/socket/listener.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"

enum {
	RETRY_MS = 200,
};

struct listener {
	int socket;
	uv_poll_t poll;
	uv_timer_t retry;
	bool starved;
	listener_accept_fn *accepted;
	void *context;
};

static void on_readable(uv_poll_t *poll, int status, int events);

static void on_retry(uv_timer_t *timer)
{
	struct listener *listener = timer->data;

	uv_poll_start(&listener->poll, UV_READABLE, on_readable);
}

/* The client stays in the queue, so the socket stays readable: watching it would spin. */
static void wait_for_resources(struct listener *listener)
{
	if (!listener->starved)
		log_warning("cannot accept connections for now: %s", strerror(errno));
	listener->starved = true;
	uv_poll_stop(&listener->poll);
	uv_timer_start(&listener->retry, on_retry, RETRY_MS, 0);
}

/* One a turn, so that a crowd at the door holds up no frame. */
static void on_readable(uv_poll_t *poll, int status, int events)
{
	struct listener *listener = poll->data;
	struct endpoint peer = { .length = sizeof(peer.address) };
	int socket = accept4(listener->socket, (struct sockaddr *)&peer.address, &peer.length,
			     SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (socket >= 0) {
		listener->starved = false;
		setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
		listener->accepted(listener->context, socket, &peer);
	} else if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) {
		wait_for_resources(listener);
	}
}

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

void listener_explain(const struct endpoint *endpoint, int error, struct problem *problem)
{
	char text[ENDPOINT_TEXT_SIZE];

	endpoint_format(endpoint, text);
	problem_describe(problem, PROBLEM_UNAVAILABLE, "cannot listen on %s: %s; %s", text,
			 strerror(error), remedy_for(error));
}

static bool bind_and_listen(int socket, struct endpoint *endpoint)
{
	struct sockaddr *address = (struct sockaddr *)&endpoint->address;

	setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &(int){ 1 }, sizeof(int));
	if (address->sa_family == AF_INET6)
		setsockopt(socket, IPPROTO_IPV6, IPV6_V6ONLY, &(int){ 0 }, sizeof(int));
	return bind(socket, address, endpoint->length) == 0 && listen(socket, SOMAXCONN) == 0 &&
	       getsockname(socket, address, &endpoint->length) == 0;
}

struct listener *listener_new(uv_loop_t *loop, struct endpoint *endpoint,
			      listener_accept_fn *accepted, void *context, struct problem *problem)
{
	struct listener *listener = memory_new(1, sizeof(*listener));
	int fd = socket(endpoint->address.ss_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);

	*listener = (struct listener){ .socket = fd, .accepted = accepted, .context = context };
	if (fd < 0 || !bind_and_listen(fd, endpoint) ||
	    uv_poll_init_socket(loop, &listener->poll, fd) != 0) {
		listener_explain(endpoint, errno, problem);
		if (fd >= 0)
			close(fd);
		free(listener);
		return NULL;
	}
	uv_timer_init(loop, &listener->retry);
	listener->poll.data = listener;
	listener->retry.data = listener;
	uv_poll_start(&listener->poll, UV_READABLE, on_readable);
	return listener;
}

static void on_retry_closed(uv_handle_t *timer)
{
	free(timer->data);
}

static void on_poll_closed(uv_handle_t *poll)
{
	struct listener *listener = poll->data;

	uv_close((uv_handle_t *)&listener->retry, on_retry_closed);
}

void listener_close(struct listener *listener)
{
	if (!listener)
		return;
	uv_timer_stop(&listener->retry);
	uv_close((uv_handle_t *)&listener->poll, on_poll_closed);
	close(listener->socket);
}
