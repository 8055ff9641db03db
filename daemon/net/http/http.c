#include "daemon/net/http/http.h"

#include "daemon/base/memory.h"

enum {
	KEEP_ALIVE_MS = 30000,
	CONNECTION_MEMORY_BYTES = 64 << 10, /* for the headers, and the body as it passes */
};

struct http_connection {
	struct http *http;
	LIST_ENTRY(http_connection) entry;
	int descriptor; /* the one that was lent */
	struct http_carrier carrier;
	struct exchange *exchange; /* NULL between requests */
	bool dismissed;            /* by a reload: it ends with the reply that is under way */
};

struct http {
	const struct site *site;
	struct MHD_Daemon *daemon;
	uv_poll_t poll;
	uv_idle_t idle;
	LIST_HEAD(, http_connection) clients;
};

static void on_idle(uv_idle_t *idle);

static void run_soon(struct http *http)
{
	uv_idle_start(&http->idle, on_idle);
}

static void run(struct http *http)
{
	MHD_UNSIGNED_LONG_LONG wait;

	uv_idle_stop(&http->idle);
	MHD_run(http->daemon);
	/* The library has no time-outs set, so it names a time only when it has work left. */
	if (MHD_get_timeout(http->daemon, &wait) == MHD_YES)
		run_soon(http);
}

static void on_idle(uv_idle_t *idle)
{
	run(idle->data);
}

static void on_ready(uv_poll_t *poll, int status, int events)
{
	run(poll->data);
}

static void resume(struct http_carrier *carrier)
{
	MHD_resume_connection(carrier->handle);
	run_soon(CONTAINER_OF(carrier, struct http_connection, carrier)->http);
}

static void client_free(struct http_connection *client)
{
	exchange_free(client->exchange);
	connection_close(client->carrier.connection);
	LIST_REMOVE(client, entry);
	free(client);
}

static void on_expired(void *context)
{
	struct http_connection *client = context;
	struct problem problem;

	problem_describe(&problem, PROBLEM_INVALID,
			 "the request was cut off, or stalled for %d seconds",
			 CONNECTION_STALL_MS / 1000);
	if (client->exchange)
		exchange_abort(client->exchange, &problem);
	connection_cut(client->carrier.connection);
}

static struct http_connection *find_new_client(struct http *http, struct MHD_Connection *handle)
{
	int descriptor =
		MHD_get_connection_info(handle, MHD_CONNECTION_INFO_CONNECTION_FD)->connect_fd;
	struct http_connection *client = LIST_FIRST(&http->clients);

	while (client->descriptor != descriptor)
		client = LIST_NEXT(client, entry);
	return client;
}

static void on_connection(void *context, struct MHD_Connection *handle, void **slot,
			  enum MHD_ConnectionNotificationCode code)
{
	if (code == MHD_CONNECTION_NOTIFY_CLOSED) {
		client_free(*slot);
		return;
	}

	struct http_connection *client = find_new_client(context, handle);

	client->carrier.handle = handle;
	*slot = client;
}

static struct http_connection *client_of(struct MHD_Connection *handle)
{
	return MHD_get_connection_info(handle, MHD_CONNECTION_INFO_SOCKET_CONTEXT)->socket_context;
}

/* Only this callback sees the target before it is decoded. */
static void *on_request_line(void *context, const char *target, struct MHD_Connection *handle)
{
	struct http_connection *client = client_of(handle);

	exchange_free(client->exchange);
	client->exchange = exchange_new(&client->carrier, target ? target : "");
	connection_set_deadline(client->carrier.connection, CONNECTION_STALL_MS);
	return client;
}

/* NOLINTNEXTLINE(readability-function-size): the library chose the parameters. */
static enum MHD_Result on_request(void *context, struct MHD_Connection *handle, const char *path,
				  const char *method, const char *version, const char *bytes,
				  size_t *length, void **slot)
{
	struct http_connection *client = *slot;
	bool keep = exchange_advance(client->exchange, method, bytes, *length);

	*length = 0;
	return keep ? MHD_YES : MHD_NO;
}

static void on_completed(void *context, struct MHD_Connection *handle, void **slot,
			 enum MHD_RequestTerminationCode code)
{
	struct http_connection *client = client_of(handle);

	exchange_free(client->exchange);
	client->exchange = NULL;
	if (client->carrier.connection && client->dismissed)
		connection_cut(client->carrier.connection);
	else if (client->carrier.connection)
		connection_set_deadline(client->carrier.connection, KEEP_ALIVE_MS);
	/* If the connection has ended, the library lets go of it on its next run. */
	run_soon(client->http);
}

void http_serve(struct http *http, struct connection *connection)
{
	const struct endpoint *peer = connection_peer(connection);
	struct http_connection *client = memory_new(1, sizeof(*client));

	*client = (struct http_connection){
		.http = http,
		.descriptor = connection_lend(connection),
		.carrier = { .site = http->site, .connection = connection, .resume = resume },
	};
	LIST_INSERT_HEAD(&http->clients, client, entry);
	connection_set_owner(connection, on_expired, client);
	connection_set_deadline(connection, CONNECTION_STALL_MS);
	if (client->descriptor >= 0 &&
	    MHD_add_connection(http->daemon, client->descriptor,
			       (const struct sockaddr *)&peer->address, peer->length) == MHD_YES) {
		run_soon(http);
		return;
	}

	struct problem problem;

	problem_describe(&problem, PROBLEM_UNAVAILABLE,
			 "the daemon is out of file descriptors or memory; try again shortly");
	connection_send_problem(connection, &problem, NULL);
	client_free(client);
}

void http_review_access(struct http *http)
{
	struct http_connection *client;
	struct problem problem;

	LIST_FOREACH(client, &http->clients, entry) {
		struct connection *connection = client->carrier.connection;

		if (!connection || admission_survives(connection_admission(connection),
						      &http->site->access, &problem))
			continue;
		client->dismissed = true;
		if (client->exchange && exchange_is_received(client->exchange))
			continue;
		if (client->exchange)
			exchange_abort(client->exchange, &problem);
		connection_cut(connection);
	}
}

/* With "turbo" it closes its descriptor without shutdown(), so a websocket can carry on. */
static struct MHD_Daemon *start_daemon(struct http *http)
{
	return MHD_start_daemon(
		MHD_USE_EPOLL | MHD_USE_TURBO | MHD_USE_NO_LISTEN_SOCKET | MHD_ALLOW_SUSPEND_RESUME,
		0, NULL, NULL, on_request, NULL, MHD_OPTION_NOTIFY_CONNECTION, on_connection, http,
		MHD_OPTION_URI_LOG_CALLBACK, on_request_line, NULL, MHD_OPTION_NOTIFY_COMPLETED,
		on_completed, NULL, MHD_OPTION_CONNECTION_MEMORY_LIMIT,
		(size_t)CONNECTION_MEMORY_BYTES, MHD_OPTION_END);
}

struct http *http_new(uv_loop_t *loop, const struct site *site, struct problem *problem)
{
	struct http *http = memory_new(1, sizeof(*http));

	http->site = site;
	http->daemon = start_daemon(http);
	if (!http->daemon) {
		problem_describe(problem, PROBLEM_UNAVAILABLE, "cannot start libmicrohttpd");
		free(http);
		return NULL;
	}
	uv_poll_init(loop, &http->poll,
		     MHD_get_daemon_info(http->daemon, MHD_DAEMON_INFO_EPOLL_FD)->epoll_fd);
	uv_idle_init(loop, &http->idle);
	http->poll.data = http;
	http->idle.data = http;
	uv_poll_start(&http->poll, UV_READABLE, on_ready);
	return http;
}

static void on_idle_closed(uv_handle_t *idle)
{
	free(idle->data);
}

static void on_poll_closed(uv_handle_t *poll)
{
	struct http *http = poll->data;

	uv_close((uv_handle_t *)&http->idle, on_idle_closed);
}

void http_close(struct http *http)
{
	struct problem problem;
	struct http_connection *client;

	if (!http)
		return;
	problem_describe(&problem, PROBLEM_UNAVAILABLE, "the daemon is stopping");
	LIST_FOREACH(client, &http->clients, entry) {
		if (client->exchange)
			exchange_abort(client->exchange, &problem);
	}
	uv_close((uv_handle_t *)&http->poll, on_poll_closed);
	MHD_stop_daemon(http->daemon);
	uv_idle_stop(&http->idle);
	/* The library never started on these connections, so it did not close them. */
	for (struct http_connection *next = LIST_FIRST(&http->clients); (client = next);) {
		next = LIST_NEXT(client, entry);
		client_free(client);
	}
}
