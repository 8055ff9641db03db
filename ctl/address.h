/* The daemon's address: parsing it, and building request targets from it. */
#pragma once

#include "ctl/print.h"

struct address {
	char *scheme;    /* "http" or "https" */
	char *authority; /* the host, and the port if one was given */
	char *path;      /* a proxy's prefix, with no final slash; usually "" */
	char *url;       /* the scheme, authority and path together */
	char *token;     /* from a sign-in link, or NULL */
	unsigned port;
	bool loopback; /* judged from the text, never by asking DNS */
};

/*
 * Parses a URL, a sign-in link, or HOST[:PORT] into a zeroed @address. Call address_clear()
 * afterwards, even on failure.
 */
int address_parse(struct address *address, const char *text);
void address_clear(struct address *address);
/* Percent-encodes @text. The caller frees the result. */
char *address_escape(const char *text);
/*
 * The request target for @path of the API. @query is an object of strings, or NULL. The caller
 * frees the result.
 */
char *address_target(const struct address *address, const char *path, const json_t *query);
