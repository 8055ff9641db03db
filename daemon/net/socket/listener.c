#include "daemon/net/socket/listener.h"

#include <errno.h>
#include <netinet/tcp.h>
#include <string.h>

#include "daemon/base/log.h"
#include "daemon/base/memory.h"

enum {
	RETRY_MS = 200,
};

struct listener {
	struct port port;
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

/* Accepts one client in each turn of the loop, so that many of them hold up no frame. */
static void on_readable(uv_poll_t *poll, int status, int events)
{
	struct listener *listener = poll->data;
	struct endpoint peer = { .length = sizeof(peer.address) };
	int socket = accept4(listener->port.socket, (struct sockaddr *)&peer.address, &peer.length,
			     SOCK_NONBLOCK | SOCK_CLOEXEC);

	if (socket >= 0) {
		listener->starved = false;
		setsockopt(socket, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
		listener->accepted(listener->context, socket, &peer);
	} else if (errno == EMFILE || errno == ENFILE || errno == ENOBUFS || errno == ENOMEM) {
		wait_for_resources(listener);
	}
}

struct listener *listener_new(uv_loop_t *loop, struct ports *ports, struct endpoint *endpoint,
			      listener_accept_fn *accepted, void *context, struct problem *problem)
{
	struct listener *listener = memory_new(1, sizeof(*listener));

	*listener = (struct listener){ .accepted = accepted, .context = context };
	if (!port_open(&listener->port, ports, SOCK_STREAM, endpoint, NULL, problem) ||
	    !port_poll(&listener->port, loop, &listener->poll, problem)) {
		free(listener);
		return NULL;
	}
	uv_timer_init(loop, &listener->retry);
	listener->poll.data = listener;
	listener->retry.data = listener;
	return listener;
}

void listener_start(struct listener *listener)
{
	uv_poll_start(&listener->poll, UV_READABLE, on_readable);
}

void listener_keep_port(struct listener *listener)
{
	port_keep(&listener->port);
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
	port_close(&listener->port);
}
