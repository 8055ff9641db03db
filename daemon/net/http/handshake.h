/* The headers of a websocket's opening request. */
#pragma once

#include <microhttpd.h>

#include "daemon/net/http/websocket.h"

/* Checks them, and fills in the key and protocols of @request, which stay @handle's. */
bool handshake_read(struct MHD_Connection *handle, const char *method,
		    struct websocket_request *request, struct problem *problem);
