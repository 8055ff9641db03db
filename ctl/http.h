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

/*
 * A body of any size passes in pieces, and then the exchange has no time-out. If a callback returns
 * anything but EX_OK, the exchange ends with that status.
 */
struct source {
	/* Lowers *@length to what it has put in @bytes, which is 0 at the end. */
	int (*give)(void *context, uint8_t *bytes, size_t *length);
	void *context;
	int64_t length; /* -1 if it is not known */
};

struct sink {
	/* Gets the body of a 2xx reply. While it waits, it gets no bytes about once a second. */
	int (*take)(void *context, const uint8_t *bytes, size_t length);
	void *context;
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
	struct source source; /* in the place of body, if it is set */
	struct sink sink;     /* in the place of the reply's body, if it is set */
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
