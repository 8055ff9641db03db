/* Runs libmicrohttpd on the loop. Every connection starts here, even one for the websocket. */
#pragma once

#include "daemon/net/http/exchange.h"

struct http;

/* @site must outlive it. NULL on a problem. */
struct http *http_new(uv_loop_t *loop, const struct site *site, struct problem *problem);
/* Drops its clients now, and is freed as the loop runs on. Takes NULL. */
void http_close(struct http *http);

/* Takes over @connection. */
void http_serve(struct http *http, struct connection *connection);
/*
 * After site.access has changed: closes the connections that it shuts out. A request that has
 * arrived whole is still answered.
 */
void http_review_access(struct http *http);
