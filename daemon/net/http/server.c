#include "daemon/net/http/server.h"

#include <string.h>
#include <unistd.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/net/http/http.h"
#include "daemon/net/http/tokens.h"
#include "daemon/net/socket/listener.h"

struct server {
	struct endpoint wanted; /* with port 0 if that was asked for */
	struct endpoint endpoint;
	struct site site;
	struct connection_pool connections;
	struct listener *listener;
	struct http *http;
};

static void on_accepted(void *context, int socket, const struct endpoint *peer)
{
	struct server *server = context;
	struct connection *connection = connection_new(&server->connections, socket, peer);
	struct problem problem;

	if (!connection)
		return;
	if (server->connections.served_count <= LIMIT_CONNECTIONS) {
		http_serve(server->http, connection);
		return;
	}
	problem_describe(&problem, PROBLEM_UNAVAILABLE,
			 "the limit of %d connections is reached; close one, or try again shortly",
			 LIMIT_CONNECTIONS);
	connection_send_problem(connection, &problem, NULL);
	connection_close(connection);
}

static bool set_up_access(struct access *access, const struct config *config,
			  const struct endpoint *listen, const char *state_dir,
			  struct problem *problem)
{
	access->hosts = config->hosts;
	access->origins = config->origins;
	access->needs_token = config->auth == CONFIG_AUTH_BY_ADDRESS
				      ? !endpoint_is_loopback(listen)
				      : config->auth == CONFIG_AUTH_TOKEN;
	gethostname(access->machine, sizeof(access->machine) - 1);
	return !access->needs_token || tokens_load(&access->tokens, state_dir, problem);
}

/* The hub comes last: it is the one part that cannot be undone without running the loop. */
static bool start(struct server *server, uv_loop_t *loop, struct problem *problem)
{
	struct site *site = &server->site;

	server->listener = listener_new(loop, &server->endpoint, on_accepted, server, problem);
	if (!server->listener)
		return false;
	server->http = http_new(loop, site, problem);
	if (!server->http)
		return false;
	site->websockets = websocket_hub_new(loop, site->api, site->budget, problem);
	return site->websockets;
}

struct server *server_new(uv_loop_t *loop, struct api *api, struct budget *budget,
			  const struct config *config, const struct endpoint *listen,
			  const char *state_dir, struct problem *problem)
{
	struct server *server = memory_new(1, sizeof(*server));

	server->endpoint = server->wanted = *listen;
	server->connections.loop = loop;
	server->site.api = api;
	server->site.budget = budget;
	if (!set_up_access(&server->site.access, config, listen, state_dir, problem) ||
	    !start(server, loop, problem)) {
		server_stop(server);
		server_free(server);
		return NULL;
	}
	server->site.page_policy = access_page_policy(&server->site.access);
	return server;
}

/* The old address goes first, since the new one may have its port. */
static bool move_listener(struct server *server, const struct endpoint *listen,
			  struct problem *problem)
{
	uv_loop_t *loop = server->connections.loop;
	struct endpoint bound = *listen;
	struct problem again;

	listener_close(server->listener);
	server->listener = listener_new(loop, &bound, on_accepted, server, problem);
	if (!server->listener) {
		server->listener =
			listener_new(loop, &server->endpoint, on_accepted, server, &again);
		return false;
	}
	server->wanted = *listen;
	server->endpoint = bound;
	return true;
}

bool server_reconfigure(struct server *server, const struct config *config,
			const struct endpoint *listen, const char *state_dir,
			struct problem *problem)
{
	struct access access = { 0 };

	if (!set_up_access(&access, config, listen, state_dir, problem) ||
	    (!endpoint_equals(&server->wanted, listen) && !move_listener(server, listen, problem)))
		return false;
	/* A request is checked as it comes, but a websocket only when it opens. */
	if (access.needs_token &&
	    memcmp(&access.tokens, &server->site.access.tokens, sizeof(access.tokens)) != 0)
		websocket_hub_close_all(server->site.websockets);
	server->site.access = access;
	free(server->site.page_policy);
	server->site.page_policy = access_page_policy(&access);
	return true;
}

const struct endpoint *server_endpoint(const struct server *server)
{
	return &server->endpoint;
}

bool server_needs_token(const struct server *server)
{
	return server->site.access.needs_token;
}

void server_stop(struct server *server)
{
	if (!server || server->connections.stopped)
		return;
	connection_pool_stop(&server->connections);
	listener_close(server->listener);
	http_close(server->http);
	websocket_hub_stop(server->site.websockets);
}

void server_free(struct server *server)
{
	if (!server)
		return;
	websocket_hub_free(server->site.websockets);
	free(server->site.page_policy);
	free(server);
}
