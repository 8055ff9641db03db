/* A daemon that has been found and has let us in. */
#pragma once

#include "ctl/http.h"
#include "ctl/invocation.h"

/* Starts zeroed. */
struct remote {
	struct peer peer;
	json_t *status; /* GET /status */
	int width, height;
};

/* Settles the token by asking for the status. To be closed, even after a failure. */
int remote_open(struct remote *remote, const struct invocation *invocation);
void remote_close(struct remote *remote);
/* Fails unless the reply is 2xx. The caller releases *@answer, which is NULL for no body. */
int remote_call(const struct remote *remote, const struct request *request, json_t **answer);
