#include "daemon/net/http/websocket.h"

#include <assert.h>
#include <libwebsockets.h>
#include <netinet/tcp.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/net/api/session.h"
#include "daemon/net/http/inbox.h"

enum {
	READ_BYTES = 32 << 10,
	WRITE_BYTES = 1 << 20,
	UNSENT_BYTES = 64 << 10,
	PING_AFTER_SECONDS = 20,
	DROP_AFTER_SECONDS = 40,
	FAREWELL_MS = 250,
	PROTOCOL_SIZE = 128,
};

static_assert(SESSION_HEADROOM >= LWS_PRE, "libwebsockets writes a header before each message");

struct websocket {
	struct websocket_hub *hub;
	LIST_ENTRY(websocket) link;
	struct connection *connection;
	struct lws *wsi;
	struct session *session; /* NULL once either side has begun to close */
	char protocol[PROTOCOL_SIZE];
	struct inbox inbox;
	bool receiving; /* a message has begun, */
	bool dropping;  /* and has been refused */
	bool paused;
	bool open; /* from the handshake until the library has closed it */
};

struct websocket_hub {
	struct api *api;
	struct budget *budget;
	void *loop;
	struct lws_context *context;
	struct lws_vhost *vhost;
	LIST_HEAD(, websocket) sockets;
	struct websocket *adopting; /* the one that the library's next new connection belongs to */
	uv_timer_t finish;
	bool stopping;
};

static void on_finish(uv_timer_t *timer)
{
	struct websocket_hub *hub = timer->data;

	uv_close((uv_handle_t *)timer, NULL);
	lws_context_destroy(hub->context);
}

/* The library cannot be destroyed from its own callbacks, hence the timer. */
static void finish_if_empty(struct websocket_hub *hub)
{
	if (hub->stopping && LIST_EMPTY(&hub->sockets))
		uv_timer_start(&hub->finish, on_finish, 0, 0);
}

static void end_session(struct websocket *socket)
{
	struct session *session = socket->session;

	socket->session = NULL;
	session_close(session);
	inbox_clear(&socket->inbox);
}

static void destroy(struct websocket *socket)
{
	socket->open = false;
	end_session(socket);
	connection_close(socket->connection);
	LIST_REMOVE(socket, link);
	finish_if_empty(socket->hub);
	free(socket);
}

/* Sends a closing frame if one was set. Otherwise, or the second time, drops the connection. */
static void hang_up(void *context)
{
	struct websocket *socket = context;

	if (socket->open)
		lws_set_timeout(socket->wsi, PENDING_TIMEOUT_USER_OK, LWS_TO_KILL_SYNC);
}

static void on_wake(void *context)
{
	struct websocket *socket = context;

	if (socket->open)
		lws_callback_on_writable(socket->wsi);
}

/* Reading pauses only between messages, since a message that has begun has a deadline. */
static void regulate(struct websocket *socket)
{
	bool paused =
		socket->session && !socket->receiving && !session_can_receive(socket->session);

	if (paused != socket->paused)
		lws_rx_flow_control(socket->wsi, !paused);
	socket->paused = paused;
}

static void collect(struct websocket *socket, const void *bytes, size_t length)
{
	/* The header gives the length, so a frame that is too large is refused unread. */
	size_t rest = lws_remaining_packet_payload(socket->wsi);
	uint64_t known = (uint64_t)length + (rest > LIMIT_BODY_BYTES ? LIMIT_BODY_BYTES + 1 : rest);
	struct problem problem;

	if ((socket->receiving || inbox_reserve(&socket->inbox, known, &problem)) &&
	    inbox_append(&socket->inbox, bytes, length, &problem))
		return;
	socket->dropping = true;
	inbox_clear(&socket->inbox);
	session_refuse(socket->session, &problem);
	on_wake(socket);
}

static void finish_message(struct websocket *socket)
{
	if (!socket->dropping)
		session_receive(socket->session, lws_frame_is_binary(socket->wsi),
				inbox_bytes(&socket->inbox), socket->inbox.length);
	socket->receiving = false;
	socket->dropping = false;
	inbox_recycle(&socket->inbox);
	connection_clear_deadline(socket->connection);
	if (session_has_output(socket->session))
		on_wake(socket);
	regulate(socket);
}

static void on_receive(struct websocket *socket, const void *bytes, size_t length)
{
	if (!socket->session)
		return;
	/* A sender that never reads answers no ping, but is plainly there. */
	lws_validity_confirmed(socket->wsi);
	if (!socket->dropping)
		collect(socket, bytes, length);
	if (lws_is_final_fragment(socket->wsi) && lws_remaining_packet_payload(socket->wsi) == 0) {
		finish_message(socket);
		return;
	}
	if (!socket->receiving || socket->dropping || inbox_made_progress(&socket->inbox))
		connection_set_deadline(socket->connection, CONNECTION_STALL_MS);
	socket->receiving = true;
}

/* False to close. */
static bool on_writable(struct websocket *socket)
{
	struct session_message message = { 0 };

	if (!socket->session)
		return true;
	if (session_take(socket->session, &message) &&
	    lws_write(socket->wsi, message.bytes, message.length,
		      message.binary ? LWS_WRITE_BINARY : LWS_WRITE_TEXT) < 0)
		return false;

	/* The library calls again only once it has sent all that it kept. */
	bool keeps = lws_partial_buffered(socket->wsi);

	session_sent(socket->session, keeps ? message.length : 0);
	if (keeps || session_has_output(socket->session))
		on_wake(socket);
	regulate(socket);
	return true;
}

/* Browsers give up unless one of the subprotocols that they offered is chosen. */
static int add_protocol_header(struct websocket *socket, struct lws_process_html_args *headers)
{
	unsigned char **end = (unsigned char **)&headers->p;

	if (!socket->protocol[0])
		return 0;
	return lws_add_http_header_by_name(
		socket->wsi, (const unsigned char *)"Sec-WebSocket-Protocol:",
		(const unsigned char *)socket->protocol, (int)strlen(socket->protocol), end,
		*end + headers->max_len);
}

/* libwebsockets clears the user data early and late in a connection's life. Then we search. */
static struct websocket *find_socket(struct websocket_hub *hub, struct lws *wsi)
{
	struct websocket *socket = lws_get_opaque_user_data(wsi);

	if (socket)
		return socket;
	LIST_FOREACH(socket, &hub->sockets, link) {
		if (socket->wsi == wsi)
			break;
	}
	lws_set_opaque_user_data(wsi, socket);
	return socket;
}

static int on_event(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
		    size_t length)
{
	/* These come with no connection, or with one that is only partly filled in. */
	if (!wsi || reason == LWS_CALLBACK_PROTOCOL_INIT || reason == LWS_CALLBACK_PROTOCOL_DESTROY)
		return 0;

	struct websocket_hub *hub = lws_context_user(lws_get_context(wsi));

	if (reason == LWS_CALLBACK_WSI_CREATE && hub->adopting) {
		hub->adopting->wsi = wsi;
		hub->adopting = NULL;
	}

	struct websocket *socket = find_socket(hub, wsi);

	if (!socket)
		return 0;
	switch (reason) {
	case LWS_CALLBACK_ADD_HEADERS:
		return add_protocol_header(socket, in);
	case LWS_CALLBACK_ESTABLISHED:
		socket->open = true;
		on_wake(socket);
		return 0;
	case LWS_CALLBACK_RECEIVE:
		on_receive(socket, in, length);
		return 0;
	case LWS_CALLBACK_SERVER_WRITEABLE:
		return on_writable(socket) ? 0 : -1;
	case LWS_CALLBACK_CLOSED:
		socket->open = false;
		end_session(socket);
		return 0;
	case LWS_CALLBACK_WSI_DESTROY:
		lws_set_opaque_user_data(wsi, NULL);
		destroy(socket);
		return 0;
	default:
		return 0;
	}
}

/* libmicrohttpd has read the real handshake, so libwebsockets gets one that is made up. */
static void adopt(struct websocket *socket, int descriptor, const char *key)
{
	struct websocket_hub *hub = socket->hub;
	char *handshake =
		memory_format("GET / HTTP/1.1\r\nHost: localhost\r\nUpgrade: websocket\r\n"
			      "Connection: Upgrade\r\nSec-WebSocket-Version: 13\r\n"
			      "Sec-WebSocket-Key: %s\r\n\r\n",
			      key);

	/* libmicrohttpd may have changed this for an earlier request. */
	setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &(int){ 1 }, sizeof(int));
	/* A slow watcher should skip frames, not find old ones queued in the kernel. */
	setsockopt(descriptor, IPPROTO_TCP, TCP_NOTSENT_LOWAT, &(int){ UNSENT_BYTES }, sizeof(int));
	hub->adopting = socket;
	lws_adopt_socket_vhost_readbuf(hub->vhost, descriptor, handshake, strlen(handshake));
	if (hub->adopting)
		destroy(socket);
	hub->adopting = NULL;
	free(handshake);
}

bool websocket_open(struct websocket_hub *hub, struct connection *connection,
		    const struct websocket_request *request, struct problem *problem)
{
	int descriptor = connection_lend(connection);

	if (descriptor < 0)
		return problem_set(problem, PROBLEM_UNAVAILABLE,
				   "the daemon is out of file descriptors; try again shortly");

	struct websocket *socket = memory_new(1, sizeof(*socket));

	*socket = (struct websocket){ .hub = hub,
				      .connection = connection,
				      .inbox = { .budget = hub->budget, .noun = "message" } };
	socket->session =
		session_open(hub->api, request->query, &request->client, on_wake, socket, problem);
	if (!socket->session) {
		free(socket);
		close(descriptor);
		return false;
	}
	sscanf(request->protocols, "%127[A-Za-z0-9!#$%&'*+.^_`|~-]", socket->protocol);
	LIST_INSERT_HEAD(&hub->sockets, socket, link);
	connection_set_owner(connection, hang_up, socket);
	connection_ignore_hangup(connection);
	adopt(socket, descriptor, request->key);
	return true;
}

static const struct lws_protocols protocols[] = {
	{ .name = "ledmatrixd",
	  .callback = on_event,
	  .rx_buffer_size = READ_BYTES,
	  .tx_packet_size = WRITE_BYTES },
	{ 0 },
};

static const lws_retry_bo_t ping_policy = {
	.secs_since_valid_ping = PING_AFTER_SECONDS,
	.secs_since_valid_hangup = DROP_AFTER_SECONDS,
};

struct websocket_hub *websocket_hub_new(uv_loop_t *loop, struct api *api, struct budget *budget,
					struct problem *problem)
{
	struct websocket_hub *hub = memory_new(1, sizeof(*hub));
	const struct lws_context_creation_info info = {
		.options = LWS_SERVER_OPTION_LIBUV,
		.foreign_loops = &hub->loop,
		.port = CONTEXT_PORT_NO_LISTEN_SERVER,
		.vhost_name = "default",
		.protocols = protocols,
		.retry_and_idle_policy = &ping_policy,
		.pt_serv_buf_size = READ_BYTES,
		/* Otherwise its tables are sized for the process's limit, which can be millions. */
		.fd_limit_per_thread = 2 * LIMIT_CONNECTIONS,
		.uid = (uid_t)-1,
		.gid = (gid_t)-1,
		.user = hub,
		.pcontext = &hub->context,
	};

	*hub = (struct websocket_hub){ .api = api, .budget = budget, .loop = loop };
	lws_set_log_level(0, NULL);
	hub->context = lws_create_context(&info);
	if (!hub->context) {
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "cannot start libwebsockets; install libwebsockets-evlib-uv");
		free(hub);
		return NULL;
	}
	hub->vhost = lws_get_vhost_by_name(hub->context, info.vhost_name);
	assert(hub->vhost);
	uv_timer_init(loop, &hub->finish);
	hub->finish.data = hub;
	return hub;
}

static void dismiss(struct websocket *socket)
{
	end_session(socket);
	connection_set_deadline(socket->connection, FAREWELL_MS);
	if (!socket->open)
		return;
	/* On libuv, closing from a callback would lose the closing frame. */
	lws_close_reason(socket->wsi, LWS_CLOSE_STATUS_GOINGAWAY, NULL, 0);
	hang_up(socket);
}

void websocket_hub_review_access(struct websocket_hub *hub, const struct access *access)
{
	struct websocket *socket;
	struct problem reason;

	LIST_FOREACH(socket, &hub->sockets, link) {
		if (socket->session &&
		    !admission_survives(connection_admission(socket->connection), access, &reason))
			dismiss(socket);
	}
}

void websocket_hub_stop(struct websocket_hub *hub)
{
	struct websocket *socket;

	if (!hub)
		return;
	hub->stopping = true;
	LIST_FOREACH(socket, &hub->sockets, link)
		dismiss(socket);
	finish_if_empty(hub);
}

void websocket_hub_free(struct websocket_hub *hub)
{
	if (!hub)
		return;
	/* On our loop, the library needs a second call once its handles are closed. */
	if (hub->context)
		lws_context_destroy(hub->context);
	free(hub);
}
