#include "daemon/net/http/server.h"

#include <unistd.h>

#include "daemon/base/limits.h"
#include "daemon/base/memory.h"
#include "daemon/net/http/http.h"
#include "daemon/net/http/tokens.h"
#include "daemon/net/socket/listener.h"

struct binding {
	struct endpoint wanted; /* with port 0 if that was asked for */
	struct endpoint bound;
	struct listener *listener;
};

struct server {
	struct ports *ports;
	struct binding binding;
	struct site site;
	struct connection_pool connections;
	struct http *http;

	/* What server_prepare() made. The listener is NULL if the present one is to stay. */
	struct binding next_binding;
	struct access next_access;
};

static void on_accepted(void *context, int socket, const struct endpoint *peer)
{
	struct server *server = context;
	struct connection *connection =
		connection_new(&server->connections, socket, peer, &server->site.access);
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
	*access = (struct access){ .hosts = config->hosts,
				   .origins = config->origins,
				   .listens_on_loopback = endpoint_is_loopback(listen) };
	access->needs_token = config->auth == CONFIG_AUTH_BY_ADDRESS
				      ? !access->listens_on_loopback
				      : config->auth == CONFIG_AUTH_TOKEN;
	gethostname(access->machine, sizeof(access->machine) - 1);
	return !access->needs_token || tokens_load(&access->tokens, state_dir, problem);
}

struct server *server_new(uv_loop_t *loop, struct ports *ports, struct api *api,
			  struct budget *budget, struct problem *problem)
{
	struct server *server = memory_new(1, sizeof(*server));
	struct site *site = &server->site;

	server->ports = ports;
	server->connections.loop = loop;
	site->api = api;
	site->budget = budget;
	/* The hub comes last, since freeing it takes a turn of the loop. */
	if ((server->http = http_new(loop, site, problem)) &&
	    (site->websockets = websocket_hub_new(loop, api, budget, problem)))
		return server;
	server_stop(server);
	server_free(server);
	return NULL;
}

bool server_prepare(struct server *server, const struct config *config,
		    const struct endpoint *listen, const char *state_dir, struct problem *problem)
{
	struct binding *next = &server->next_binding;

	if (server->binding.listener && endpoint_equals(&server->binding.wanted, listen)) {
		listener_keep_port(server->binding.listener);
	} else {
		next->wanted = next->bound = *listen;
		next->listener = listener_new(server->connections.loop, server->ports, &next->bound,
					      on_accepted, server, problem);
		if (!next->listener)
			return false;
	}
	if (set_up_access(&server->next_access, config, listen, state_dir, problem))
		return true;
	server_abandon(server);
	return false;
}

void server_commit(struct server *server)
{
	if (server->next_binding.listener) {
		listener_close(server->binding.listener);
		server->binding = server->next_binding;
		server->next_binding.listener = NULL;
		listener_start(server->binding.listener);
	}
	server->site.access = server->next_access;
	free(server->site.page_policy);
	server->site.page_policy = access_page_policy(&server->site.access);
	http_review_access(server->http);
	websocket_hub_review_access(server->site.websockets, &server->site.access);
}

void server_abandon(struct server *server)
{
	listener_close(server->next_binding.listener);
	server->next_binding.listener = NULL;
}

const struct endpoint *server_endpoint(const struct server *server)
{
	return &server->binding.bound;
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
	listener_close(server->binding.listener);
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
