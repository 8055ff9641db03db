/*
 * What one connection may do as the rules change under it. A reload gives it nothing that it did
 * not have when it opened, since it may have come by an address that the new rules are not meant
 * for. Policy alone: no I/O.
 */
#pragma once

#include "daemon/net/http/access.h"

enum {
	/* Longer than any Host, Origin or token that can be valid. */
	ADMISSION_TEXT_SIZE = 320,
};

/* What a request says of itself. A header that it lacks is NULL. */
struct credentials {
	const char *host, *origin, *token;
};

struct kept_header {
	bool given;
	char text[ADMISSION_TEXT_SIZE];
};

struct admission {
	struct access at_opening;
	struct access with_tokens; /* the last rules that needed a token, if any did since then */
	bool from_loopback;
	bool outdated; /* it was refused something that a new connection would be given */

	/* The last request that was let in, by which a reload judges the connection. */
	struct kept_header host, origin, token;
	bool reached_api, read_only;
};

void admission_init(struct admission *admission, const struct access *access, bool from_loopback);
void admission_clear(struct admission *admission);

/* As access_check_site(), for every request. */
bool admission_check_site(struct admission *admission, const struct access *access,
			  const struct credentials *credentials, struct problem *problem);
/* As access_check_token(), and after that, for requests that reach the API. */
bool admission_check_token(struct admission *admission, const struct access *access,
			   const struct credentials *credentials, bool *read_only,
			   struct problem *problem);
/* For each reload. False if the new rules take away what the connection has been let in with. */
bool admission_survives(struct admission *admission, const struct access *access,
			struct problem *problem);
