/* A daemon that has been found and has let us in. */
#pragma once

#include "ctl/http.h"
#include "ctl/invocation.h"

/* Starts zeroed. */
struct client {
	struct peer peer;
	json_t *status; /* GET /status */
	int width, height;
};

/* Settles the token by asking for the status. To be closed, even after a failure. */
int client_open(struct client *client, const struct invocation *invocation);
void client_close(struct client *client);
/* Fails unless the reply is 2xx. The caller releases *@answer, which is NULL for no body. */
int client_call(const struct client *client, const struct request *request, json_t **answer);
