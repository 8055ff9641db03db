/* One HTTP request and its reply: who may ask, and who answers. */
#pragma once

#include <microhttpd.h>

#include "daemon/net/http/access.h"
#include "daemon/net/http/websocket.h"

enum {
	EXCHANGE_SEND_MS = 30000, /* for a client to read a reply, or a piece of a download */
};

/* What answers requests. It must outlive them. */
struct site {
	struct api *api;
	struct websocket_hub *websockets;
	struct budget *budget;
	struct access access;
	char *page_policy;
};

/* A connection that libmicrohttpd has borrowed. */
struct http_carrier {
	const struct site *site;
	struct MHD_Connection *handle;
	struct connection *connection;                /* NULL once it is a websocket's */
	void (*resume)(struct http_carrier *carrier); /* undoes MHD_suspend_connection() */
};

struct exchange;

/* When the request line is in. @carrier must outlive the exchange. */
struct exchange *exchange_new(struct http_carrier *carrier, const char *target);
/* Takes NULL. */
void exchange_free(struct exchange *exchange);

/* Does the work of libmicrohttpd's handler. False to have it drop the connection. */
bool exchange_advance(struct exchange *exchange, const char *method, const char *bytes,
		      size_t length);
/* Whether the whole request has arrived, so that only its reply is left. */
bool exchange_is_received(const struct exchange *exchange);
/* Gives up, because the client is too slow or gone, or the daemon stops. */
void exchange_abort(struct exchange *exchange, const struct problem *problem);
