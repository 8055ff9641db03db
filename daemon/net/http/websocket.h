/* Carries sessions over libwebsockets. */
#pragma once

#include "daemon/base/budget.h"
#include "daemon/net/api/api.h"
#include "daemon/net/http/connection.h"

/* An opening handshake that has been read and found in order. */
struct websocket_request {
	const char *key;
	const char *protocols; /* those offered, if any */
	const json_t *query;   /* without the token */
	struct api_client client;
};

struct websocket_hub;

/* NULL on a problem. */
struct websocket_hub *websocket_hub_new(uv_loop_t *loop, struct api *api, struct budget *budget,
					struct problem *problem);
/* Closes the websockets that the new @access shuts out, with "going away". */
void websocket_hub_review_access(struct websocket_hub *hub, const struct access *access);
/* Closes every session now, and every socket as the loop runs on. Takes NULL. */
void websocket_hub_stop(struct websocket_hub *hub);
/* After websocket_hub_stop(), once the loop has run dry. Takes NULL. */
void websocket_hub_free(struct websocket_hub *hub);

/* Takes over @connection and answers @request on it; on a problem, does neither. */
bool websocket_open(struct websocket_hub *hub, struct connection *connection,
		    const struct websocket_request *request, struct problem *problem);
