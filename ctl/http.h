/* One HTTP exchange with the daemon, and what its failures mean. */
#pragma once

#include <curl/curl.h>

#include "ctl/address.h"
#include "ctl/buffer.h"
#include "daemon/base/token.h"

struct peer {
	struct address address;
	char token[TOKEN_SIZE]; /* "" for none */
	long timeout_ms;
};

struct request {
	const char *method;
	const char *path; /* below /api/v1 */
	const json_t *query;
	const char *content_type; /* NULL for no body */
	const void *body;
	size_t length;
	/* May put the daemon's refusal in the command line's terms; else it gives NULL. */
	json_t *(*reword)(const char *detail);
};

struct reply {
	long status;
	json_t *body; /* NULL unless it is JSON */
};

/* Succeeds whatever the reply's status is. The caller releases the body. */
int http_exchange(const struct peer *peer, const struct request *request, struct reply *reply);
/* Only connects, through TLS and a proxy if need be. The caller cleans up *@curl either way. */
int http_connect(const struct peer *peer, CURL **curl);
/* Prints the error for an unexpected reply, and returns the exit status. */
int http_fail_reply(const struct peer *peer, const struct reply *reply);
int http_fail_timeout(const struct peer *peer);
