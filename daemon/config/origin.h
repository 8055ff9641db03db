/* Hosts and origins, as the configuration lists them and as browsers send them. */
#pragma once

#include <stdbool.h>

enum {
	AUTHORITY_NAME_SIZE = 256,
};

struct authority {
	char name[AUTHORITY_NAME_SIZE]; /* in lower case, with no final dot; IPv6 in brackets */
	long port;                      /* 0 if there is none */
};

struct origin {
	char scheme[32];
	struct authority authority;
};

/* Reads "NAME" or "NAME:PORT". People write origins with a final slash, so that may follow. */
bool authority_parse(const char *text, struct authority *authority);
/* Reads "SCHEME://" and an authority. @text may be NULL. */
bool origin_parse(const char *text, struct origin *origin);
