/* The websocket's opening handshake. */
#pragma once

#include "ctl/http.h"

/* Upgrades a connection from http_connect(). What follows the daemon's reply is left unread. */
int upgrade_connection(const struct peer *peer, CURL *curl, int descriptor, const json_t *query);
