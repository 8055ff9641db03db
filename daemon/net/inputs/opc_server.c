#include "daemon/net/inputs/opc_server.h"

#include <errno.h>
#include <unistd.h>

#include "daemon/base/memory.h"
#include "daemon/net/socket/listener.h"

enum {
	MAX_CLIENTS = 8,
	READS_A_TURN = 64,
};

struct client {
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
	struct client *clients[MAX_CLIENTS];
};

static void on_stall_closed(uv_handle_t *timer)
{
	free(timer->data);
}

static void on_poll_closed(uv_handle_t *poll)
{
	struct client *client = poll->data;

	uv_close((uv_handle_t *)&client->stall, on_stall_closed);
}

static void client_close(struct client *client)
{
	client->server->clients[client->slot] = NULL;
	uv_timer_stop(&client->stall);
	uv_close((uv_handle_t *)&client->poll, on_poll_closed);
	close(client->socket);
}

static void client_end(struct client *client)
{
	struct opc_server *server = client->server;

	if (client->filled > 0)
		receiver_count_drop(server->receiver, DROP_SHORT);
	receiver_forget(server->receiver, &client->peer, uv_now(server->loop));
	client_close(client);
	server->fed(server->context);
}

static void on_stall(uv_timer_t *timer)
{
	client_end(timer->data);
}

static size_t bytes_lacking(const struct client *client)
{
	if (client->filled < OPC_HEADER_BYTES)
		return OPC_HEADER_BYTES - client->filled;
	return opc_message_length(client->message) - client->filled;
}

static void take_bytes(struct client *client, size_t count)
{
	struct opc_server *server = client->server;

	if (client->filled == 0)
		uv_timer_start(&client->stall, on_stall, server->config->timeout_ms, 0);
	client->filled += count;
	if (bytes_lacking(client) > 0)
		return;
	uv_timer_stop(&client->stall);
	client->heard_ms = uv_now(server->loop);
	receiver_take(server->receiver, client->message, client->filled, &client->peer,
		      (struct replier){ 0 }, client->heard_ms);
	client->filled = 0;
	server->fed(server->context);
}

static void on_readable(uv_poll_t *poll, int status, int events)
{
	struct client *client = poll->data;
	bool ended = status < 0;

	for (int i = 0; i < READS_A_TURN && !ended; i++) {
		ssize_t count = read(client->socket, client->message + client->filled,
				     bytes_lacking(client));

		if (count < 0 && (errno == EAGAIN || errno == EINTR))
			return;
		ended = count <= 0;
		if (!ended)
			take_bytes(client, (size_t)count);
	}
	if (ended)
		client_end(client);
}

/* A silent client may stay until its place is needed. MAX_CLIENTS if all are sending. */
static size_t free_slot(struct opc_server *server)
{
	size_t idlest = 0;

	for (size_t i = 0; i < MAX_CLIENTS; i++) {
		if (!server->clients[i])
			return i;
		if (server->clients[i]->heard_ms < server->clients[idlest]->heard_ms)
			idlest = i;
	}
	if (server->clients[idlest]->heard_ms + server->config->timeout_ms > uv_now(server->loop))
		return MAX_CLIENTS;
	client_end(server->clients[idlest]);
	return idlest;
}

static bool admit(struct opc_server *server, int socket, const struct peer *peer)
{
	size_t slot = free_slot(server);

	if (slot == MAX_CLIENTS)
		return false;

	struct client *client = memory_new(1, sizeof(*client));

	if (uv_poll_init(server->loop, &client->poll, socket) != 0) {
		free(client);
		return false;
	}
	uv_timer_init(server->loop, &client->stall);
	client->poll.data = client;
	client->stall.data = client;
	client->server = server;
	client->slot = slot;
	client->socket = socket;
	client->peer = *peer;
	client->heard_ms = uv_now(server->loop);
	server->clients[slot] = client;
	uv_poll_start(&client->poll, UV_READABLE, on_readable);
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

struct opc_server *opc_server_open(uv_loop_t *loop, struct input_config *config,
				   struct receiver *receiver, void (*fed)(void *context),
				   void *context, struct problem *problem)
{
	struct opc_server *server = memory_new(1, sizeof(*server));

	*server = (struct opc_server){ loop, config, receiver, fed, context };
	server->listener = listener_new(loop, &config->listen, on_accepted, server, problem);
	if (server->listener)
		return server;
	free(server);
	return NULL;
}

void opc_server_close(struct opc_server *server)
{
	if (!server)
		return;
	for (size_t i = 0; i < MAX_CLIENTS; i++) {
		if (server->clients[i])
			client_close(server->clients[i]);
	}
	listener_close(server->listener);
	free(server);
}
