/* A daemon that we have reached and authenticated with. */
#pragma once

#include "ctl/http.h"
#include "ctl/invocation.h"

/* Starts zeroed. */
struct remote {
	struct peer peer;
	json_t *status; /* GET /status */
	int width, height;
};

/*
 * Requests the daemon's status, finding a token if it needs one. Call remote_close() afterwards,
 * even on failure.
 */
int remote_open(struct remote *remote, const struct invocation *invocation);
void remote_close(struct remote *remote);
/* Fails unless the reply is 2xx. The caller releases *@answer, which is NULL for no body. */
int remote_call(const struct remote *remote, const struct request *request, json_t **answer);
