/* The websocket's opening handshake. */
#pragma once

#include "ctl/http.h"

/* On a connection from http_connect(). What the daemon sends after its reply is left unread. */
int upgrade_connection(const struct peer *peer, CURL *curl, int descriptor, const json_t *query);
