#include "daemon/net/inputs/opc_server.h"

#include <errno.h>
#include <unistd.h>

#include "daemon/base/memory.h"
#include "daemon/net/socket/listener.h"

enum {
	MAX_CONNECTIONS = 8,
	READS_A_TURN = 64,
};

struct opc_connection {
	struct opc_server *server;
	size_t slot;
	int socket;
	struct peer peer;
	uv_poll_t poll;
	uv_timer_t stall;  /* runs while a message is unfinished */
	uint64_t heard_ms; /* of its last whole message, or its arrival */
	size_t filled;
	uint8_t message[OPC_HEADER_BYTES + UINT16_MAX];
};

struct opc_server {
	uv_loop_t *loop;
	const struct input_config *config;
	struct receiver *receiver;
	void (*fed)(void *context);
	void *context;
	struct listener *listener;
	struct opc_connection *connections[MAX_CONNECTIONS];
};

static void on_stall_closed(uv_handle_t *timer)
{
	free(timer->data);
}

static void on_poll_closed(uv_handle_t *poll)
{
	struct opc_connection *connection = poll->data;

	uv_close((uv_handle_t *)&connection->stall, on_stall_closed);
}

static void connection_close(struct opc_connection *connection)
{
	connection->server->connections[connection->slot] = NULL;
	uv_timer_stop(&connection->stall);
	uv_close((uv_handle_t *)&connection->poll, on_poll_closed);
	close(connection->socket);
}

static void connection_end(struct opc_connection *connection)
{
	struct opc_server *server = connection->server;

	if (connection->filled > 0)
		receiver_count_drop(server->receiver, DROP_SHORT);
	receiver_hang_up(server->receiver, &connection->peer, uv_now(server->loop));
	connection_close(connection);
	server->fed(server->context);
}

static void on_stall(uv_timer_t *timer)
{
	connection_end(timer->data);
}

static size_t bytes_lacking(const struct opc_connection *connection)
{
	if (connection->filled < OPC_HEADER_BYTES)
		return OPC_HEADER_BYTES - connection->filled;
	return opc_message_length(connection->message) - connection->filled;
}

static void take_bytes(struct opc_connection *connection, size_t count)
{
	struct opc_server *server = connection->server;

	if (connection->filled == 0)
		uv_timer_start(&connection->stall, on_stall, server->config->timeout_ms, 0);
	connection->filled += count;
	if (bytes_lacking(connection) > 0)
		return;
	uv_timer_stop(&connection->stall);
	connection->heard_ms = uv_now(server->loop);
	receiver_take(server->receiver, connection->message, connection->filled, &connection->peer,
		      (struct replier){ 0 }, connection->heard_ms);
	connection->filled = 0;
	server->fed(server->context);
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
	struct opc_connection *connection = poll->data;
	bool ended = status < 0;

	for (int i = 0; i < READS_A_TURN && !ended; i++) {
		ssize_t count = read(connection->socket, connection->message + connection->filled,
				     bytes_lacking(connection));

		if (count < 0 && (errno == EAGAIN || errno == EINTR))
			return;
		ended = count <= 0;
		if (!ended)
			take_bytes(connection, (size_t)count);
	}
	if (ended)
		connection_end(connection);
}

/* A silent connection may stay until its place is needed. MAX_CONNECTIONS if all are sending. */
static size_t free_slot(struct opc_server *server)
{
	size_t idlest = 0;

	for (size_t i = 0; i < MAX_CONNECTIONS; i++) {
		if (!server->connections[i])
			return i;
		if (server->connections[i]->heard_ms < server->connections[idlest]->heard_ms)
			idlest = i;
	}
	if (server->connections[idlest]->heard_ms + server->config->yield_ms > uv_now(server->loop))
		return MAX_CONNECTIONS;
	connection_end(server->connections[idlest]);
	return idlest;
}

static bool admit(struct opc_server *server, int socket, const struct peer *peer)
{
	size_t slot = free_slot(server);

	if (slot == MAX_CONNECTIONS)
		return false;

	struct opc_connection *connection = memory_new(1, sizeof(*connection));

	if (uv_poll_init(server->loop, &connection->poll, socket) != 0) {
		free(connection);
		return false;
	}
	uv_timer_init(server->loop, &connection->stall);
	connection->poll.data = connection;
	connection->stall.data = connection;
	connection->server = server;
	connection->slot = slot;
	connection->socket = socket;
	connection->peer = *peer;
	connection->heard_ms = uv_now(server->loop);
	server->connections[slot] = connection;
	uv_poll_start(&connection->poll, UV_READABLE, on_readable);
	return true;
}

static void on_accepted(void *context, int socket, const struct endpoint *source)
{
	struct opc_server *server = context;
	struct peer peer = peer_of(source);
	bool allowed = input_config_allows(server->config, &peer);

	peer.connected = true;
	if (allowed && admit(server, socket, &peer))
		return;
	receiver_count_drop(server->receiver, allowed ? DROP_BUSY : DROP_NOT_ALLOWED);
	close(socket);
}

struct opc_server *opc_server_open(uv_loop_t *loop, struct ports *ports,
				   struct input_config *config, struct receiver *receiver,
				   void (*fed)(void *context), void *context,
				   struct problem *problem)
{
	struct opc_server *server = memory_new(1, sizeof(*server));

	*server = (struct opc_server){ loop, config, receiver, fed, context };
	server->listener = listener_new(loop, ports, &config->listen, on_accepted, server, problem);
	if (server->listener)
		return server;
	free(server);
	return NULL;
}

void opc_server_start(struct opc_server *server)
{
	if (server)
		listener_start(server->listener);
}

void opc_server_close(struct opc_server *server)
{
	if (!server)
		return;
	for (size_t i = 0; i < MAX_CONNECTIONS; i++) {
		if (server->connections[i])
			connection_close(server->connections[i]);
	}
	listener_close(server->listener);
	free(server);
}
