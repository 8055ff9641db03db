/* The one port: the page, REST and the websocket. */
#pragma once

#include "daemon/base/budget.h"
#include "daemon/config/config.h"
#include "daemon/net/api/api.h"
#include "daemon/net/socket/port.h"

struct server;

/* It does not listen yet. The arguments must outlive it. NULL on a problem. */
struct server *server_new(uv_loop_t *loop, struct ports *ports, struct api *api,
			  struct budget *budget, struct problem *problem);

/*
 * Does all that can fail in taking a configuration, at the start or in a reload: binds @listen
 * unless it has that already, and reads or makes the tokens in @state_dir if they are needed.
 * Before the loop runs again, one of the next two is due.
 */
bool server_prepare(struct server *server, const struct config *config,
		    const struct endpoint *listen, const char *state_dir, struct problem *problem);
/* Goes over to that, and closes the connections that it shuts out. The config must stay. */
void server_commit(struct server *server);
/* Does nothing if nothing is prepared. */
void server_abandon(struct server *server);

/* Where it listens, with the port that it really got. */
const struct endpoint *server_endpoint(const struct server *server);
bool server_needs_token(const struct server *server);

/* Drops every client, which takes a few more turns of the loop. Takes NULL. */
void server_stop(struct server *server);
/* After server_stop(), once the loop has run dry. Takes NULL. */
void server_free(struct server *server);
