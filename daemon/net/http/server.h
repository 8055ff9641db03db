/* The one port: the page, REST and the websocket. */
#pragma once

#include <uv.h>

#include "daemon/base/budget.h"
#include "daemon/config/config.h"
#include "daemon/net/api/api.h"

struct server;

/*
 * Listens on @listen. If access needs a token, that is read from @state_dir, or made there, and
 * the folder too. @api and @config must outlive the server. NULL on a problem.
 */
struct server *server_new(uv_loop_t *loop, struct api *api, struct budget *budget,
			  const struct config *config, const struct endpoint *listen,
			  const char *state_dir, struct problem *problem);
/* Takes other arguments, and reads the tokens again. Websockets stay, unless the tokens are others.
 * On a problem nothing changes. */
bool server_reconfigure(struct server *server, const struct config *config,
			const struct endpoint *listen, const char *state_dir,
			struct problem *problem);
/* Where it listens, with the port that it really got. */
const struct endpoint *server_endpoint(const struct server *server);
bool server_needs_token(const struct server *server);

/* Drops every client, which takes a few more turns of the loop. Takes NULL. */
void server_stop(struct server *server);
/* After server_stop(), once the loop has run dry. Takes NULL. */
void server_free(struct server *server);
