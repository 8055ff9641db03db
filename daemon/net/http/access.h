/* Who may do what. Policy alone: no I/O. Headers that a request lacks are passed as NULL. */
#pragma once

#include <limits.h>

#include "daemon/base/json.h"
#include "daemon/base/token.h"

enum {
	ACCESS_TOKEN_SIZE = TOKEN_SIZE,
};

/* Both are padded with NULs, so that comparing takes the same time whatever their length. */
struct access_tokens {
	char full[ACCESS_TOKEN_SIZE];
	char view[ACCESS_TOKEN_SIZE];
};

struct access {
	bool needs_token;
	bool listens_on_loopback;
	struct access_tokens tokens;
	char machine[HOST_NAME_MAX + 1]; /* this machine's name */
	const json_t *hosts, *origins;   /* lists of texts, or NULL */
};

/* Without tokens, keeps out other sites' pages, even those whose name resolves to this machine. */
bool access_check_site(const struct access *access, const char *host, const char *origin,
		       struct problem *problem);
/* Whether pages of @origin may read replies. */
bool access_lists_origin(const struct access *access, const char *origin);

/* The token in an Authorization header, or NULL. */
const char *access_bearer_token(const char *authorization);
bool access_check_token(const struct access *access, const char *token, bool *read_only,
			struct problem *problem);

/* The page's Content-Security-Policy, which the caller frees. */
char *access_page_policy(const struct access *access);
