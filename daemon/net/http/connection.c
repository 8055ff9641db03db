#include "daemon/net/http/connection.h"

#include <errno.h>
#include <fcntl.h>
#include <microhttpd.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/net/api/api.h"

enum {
	/* For a client that has closed its sending half: it may want its reply, or be gone. */
	HANGUP_MS = 1000,
	LINGER_MS = 5000,
	DISCARD_BYTES = 64 << 10,
};

struct connection {
	struct connection_pool *pool;
	LIST_ENTRY(connection) link;
	int socket;
	struct endpoint peer;
	struct admission admission;
	uv_poll_t poll;
	uv_timer_t timer;
	bool hung_up;
	void (*expired)(void *owner);
	void *owner;
};

static void on_timer_closed(uv_handle_t *timer)
{
	free(timer->data);
}

static void on_poll_closed(uv_handle_t *poll)
{
	struct connection *connection = poll->data;

	uv_close((uv_handle_t *)&connection->timer, on_timer_closed);
}

static void destroy(void *context)
{
	struct connection *connection = context;

	LIST_REMOVE(connection, link);
	connection->pool->closing_count--;
	uv_timer_stop(&connection->timer);
	uv_close((uv_handle_t *)&connection->poll, on_poll_closed);
	close(connection->socket);
}

void connection_pool_stop(struct connection_pool *pool)
{
	pool->stopped = true;
	while (!LIST_EMPTY(&pool->closing))
		destroy(LIST_FIRST(&pool->closing));
}

static void on_deadline(uv_timer_t *timer)
{
	struct connection *connection = timer->data;

	connection->expired(connection->owner);
}

static void on_hangup(uv_poll_t *poll, int status, int events)
{
	struct connection *connection = poll->data;

	uv_poll_stop(poll);
	connection->hung_up = true;
	connection_clear_deadline(connection);
}

struct connection *connection_new(struct connection_pool *pool, int socket,
				  const struct endpoint *peer, const struct access *access)
{
	struct connection *connection = memory_new(1, sizeof(*connection));

	*connection = (struct connection){ .pool = pool, .socket = socket, .peer = *peer };
	if (uv_poll_init_socket(pool->loop, &connection->poll, socket) != 0) {
		close(socket);
		free(connection);
		return NULL;
	}
	admission_init(&connection->admission, access, endpoint_is_loopback(peer));
	uv_timer_init(pool->loop, &connection->timer);
	connection->poll.data = connection;
	connection->timer.data = connection;
	uv_poll_start(&connection->poll, UV_DISCONNECT, on_hangup);
	pool->served_count++;
	return connection;
}

/* False once no more can come. */
static bool discard_input(const struct connection *connection)
{
	char bytes[DISCARD_BYTES];
	ssize_t length = recv(connection->socket, bytes, sizeof(bytes), 0);

	return length > 0 || (length < 0 && errno == EAGAIN);
}

static void on_late_input(uv_poll_t *poll, int status, int events)
{
	if (status < 0 || !discard_input(poll->data))
		destroy(poll->data);
}

/* Closing a socket with unread input resets it, and the client may then never see the reply. */
void connection_close(struct connection *connection)
{
	if (!connection)
		return;

	struct connection_pool *pool = connection->pool;

	admission_clear(&connection->admission);
	pool->served_count--;
	pool->closing_count++;
	LIST_INSERT_HEAD(&pool->closing, connection, link);
	shutdown(connection->socket, SHUT_WR);
	if (!discard_input(connection) || pool->stopped ||
	    pool->closing_count > LIMIT_CONNECTIONS) {
		destroy(connection);
		return;
	}
	connection_set_owner(connection, destroy, connection);
	uv_timer_start(&connection->timer, on_deadline, LINGER_MS, 0);
	uv_poll_start(&connection->poll, UV_READABLE, on_late_input);
}

const struct endpoint *connection_peer(const struct connection *connection)
{
	return &connection->peer;
}

struct admission *connection_admission(struct connection *connection)
{
	return &connection->admission;
}

int connection_lend(const struct connection *connection)
{
	return fcntl(connection->socket, F_DUPFD_CLOEXEC, 0);
}

void connection_cut(const struct connection *connection)
{
	shutdown(connection->socket, SHUT_RDWR);
}

void connection_send_problem(const struct connection *connection, const struct problem *problem,
			     const char *origin)
{
	struct api_response response = { 0 };

	api_response_set_problem(&response, problem);

	char *body = json_to_text(response.json);
	char *reply = memory_format(
		"HTTP/1.1 %d %s\r\nContent-Type: %s\r\nContent-Length: %zu\r\nConnection: close\r\n"
		"Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n%s%s%s\r\n%s",
		response.status, MHD_get_reason_phrase_for((unsigned)response.status),
		response.content_type, strlen(body), origin ? "Access-Control-Allow-Origin: " : "",
		origin ? origin : "", origin ? "\r\n" : "", body);

	/* One send will do: it only falls short for a client that has stopped reading. */
	send(connection->socket, reply, strlen(reply), MSG_NOSIGNAL);
	free(reply);
	free(body);
	api_response_clear(&response);
}

void connection_set_owner(struct connection *connection, void (*expired)(void *owner), void *owner)
{
	connection->expired = expired;
	connection->owner = owner;
	uv_timer_stop(&connection->timer);
}

void connection_set_deadline(struct connection *connection, unsigned ms)
{
	/*
	 * libmicrohttpd uses edge-triggered epoll, so it misses an end of stream that came together
	 * with data. This shutdown() discards nothing, and wakes it again.
	 */
	if (connection->hung_up)
		shutdown(connection->socket, SHUT_RD);
	uv_timer_start(&connection->timer, on_deadline, connection->hung_up ? HANGUP_MS : ms, 0);
}

void connection_clear_deadline(struct connection *connection)
{
	if (connection->hung_up)
		connection_set_deadline(connection, HANGUP_MS);
	else
		uv_timer_stop(&connection->timer);
}

void connection_ignore_hangup(struct connection *connection)
{
	uv_poll_stop(&connection->poll);
	connection->hung_up = false;
}
