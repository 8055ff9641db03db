/* Where the daemon is. */
#pragma once

#include "ctl/print.h"

struct address {
	char *scheme;    /* "http" or "https" */
	char *authority; /* the host, and the port if one was given */
	char *path;      /* of a proxy, with no slash at its end; mostly "" */
	char *url;       /* those three together */
	char *token;     /* from a sign-in link, or NULL */
	unsigned port;
	bool loopback; /* by its spelling, never by asking DNS */
};

/* Takes a URL, a sign-in link, or HOST[:PORT]. @address starts zeroed, and is to be cleared. */
int address_parse(struct address *address, const char *text);
void address_clear(struct address *address);
/* Percent-encodes @text. The caller frees the result. */
char *address_escape(const char *text);
/* What to request for @path of the API. @query, of texts, may be NULL. The caller frees it. */
char *address_target(const struct address *address, const char *path, const json_t *query);
