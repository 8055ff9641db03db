#include "daemon/net/http/access.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/config/origin.h"

enum {
	HTTP_PORT = 80,
	HTTPS_PORT = 443,
};

static long default_port(const struct origin *origin)
{
	return strcasecmp(origin->scheme, "https") == 0 ? HTTPS_PORT : HTTP_PORT;
}

static bool origin_is_at(const struct origin *origin, const struct authority *place)
{
	long own_port = origin->authority.port ? origin->authority.port : default_port(origin);
	long port = place->port ? place->port : default_port(origin);

	return own_port == port && strcmp(origin->authority.name, place->name) == 0;
}

static bool is_ip_address(const char *name)
{
	struct in6_addr address;
	char inner[AUTHORITY_NAME_SIZE];

	if (sscanf(name, "[%255[^]%]", inner) == 1)
		return inet_pton(AF_INET6, inner, &address) == 1;
	return inet_pton(AF_INET, name, &address) == 1;
}

/* A machine called "sign.example.org" is also "sign" and "sign.local". */
static bool is_machine(const char *name, const char *machine)
{
	size_t label = strcspn(machine, ".");

	if (strcasecmp(name, machine) == 0)
		return true;
	return label > 0 && strncasecmp(name, machine, label) == 0 &&
	       (!name[label] || strcmp(name + label, ".local") == 0);
}

static bool knows_host(const struct access *access, const char *name)
{
	struct authority listed;
	const json_t *entry;
	size_t i;

	json_array_foreach(access->hosts, i, entry) {
		if (authority_parse(json_string_value(entry), &listed) &&
		    strcmp(listed.name, name) == 0)
			return true;
	}
	return is_ip_address(name) || strcmp(name, "localhost") == 0 ||
	       is_machine(name, access->machine);
}

bool access_lists_origin(const struct access *access, const char *origin)
{
	struct origin asking;
	struct origin listed;
	const json_t *entry;
	size_t i;

	if (!origin_parse(origin, &asking))
		return false;
	json_array_foreach(access->origins, i, entry) {
		if (origin_parse(json_string_value(entry), &listed) &&
		    strcasecmp(listed.scheme, asking.scheme) == 0 &&
		    origin_is_at(&asking, &listed.authority))
			return true;
	}
	return false;
}

/* Either scheme will do, since a proxy may have taken TLS off. */
static bool is_same_origin(const char *origin, const struct authority *host)
{
	struct origin asking;

	return origin_parse(origin, &asking) && origin_is_at(&asking, host) &&
	       (strcasecmp(asking.scheme, "http") == 0 || strcasecmp(asking.scheme, "https") == 0);
}

bool access_check_site(const struct access *access, const char *host, const char *origin,
		       struct problem *problem)
{
	struct authority place = { 0 };

	if (access->needs_token)
		return true;
	/* Browsers always send Host, so a request without one cannot come from a page. */
	if (host && !(authority_parse(host, &place) && knows_host(access, place.name)))
		return problem_set(problem, PROBLEM_FORBIDDEN,
				   "Host \"%.200s\" is not an IP address, localhost or this "
				   "machine's name; add it to \"hosts\" in the configuration",
				   host);
	if (origin && !is_same_origin(origin, &place) && !access_lists_origin(access, origin))
		return problem_set(
			problem, PROBLEM_FORBIDDEN,
			"Origin \"%.200s\" is another site; add it to \"origins\" in the "
			"configuration",
			origin);
	return true;
}

const char *access_bearer_token(const char *authorization)
{
	static const char scheme[] = "Bearer ";

	if (!authorization || strncasecmp(authorization, scheme, strlen(scheme)) != 0)
		return NULL;
	authorization += strlen(scheme);
	return authorization + strspn(authorization, " ");
}

/* The time that this takes depends on @given alone. */
static bool token_matches(const char secret[ACCESS_TOKEN_SIZE], const char *given)
{
	size_t length = strlen(given);
	volatile unsigned char difference = 0;

	for (size_t i = 0; i < ACCESS_TOKEN_SIZE; i++)
		difference |= (unsigned char)(secret[i] ^ (i < length ? given[i] : 0));
	return difference == 0;
}

bool access_check_token(const struct access *access, const char *token, bool *read_only,
			struct problem *problem)
{
	*read_only = false;
	if (!access->needs_token)
		return true;
	if (!token || !*token)
		return problem_set(problem, PROBLEM_UNAUTHORIZED,
				   "a token is needed: send \"Authorization: Bearer TOKEN\", or "
				   "token=TOKEN when opening the websocket; it is in the file "
				   "\"token\" in the daemon's state folder");

	bool full = token_matches(access->tokens.full, token);
	bool view = token_matches(access->tokens.view, token);

	*read_only = !full;
	return full || view ||
	       problem_set(problem, PROBLEM_UNAUTHORIZED,
			   "the token is wrong; the right one is in the file \"token\" in the "
			   "daemon's state folder");
}

char *access_page_policy(const struct access *access)
{
	char *policy = memory_copy_text(
		"default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; "
		"img-src 'self' blob: data:; base-uri 'none'; form-action 'none'; "
		"frame-ancestors 'self'");
	struct origin origin;
	const json_t *entry;
	size_t i;

	json_array_foreach(access->origins, i, entry) {
		/* A valid origin has no character that could end the directive or the header. */
		if (!origin_parse(json_string_value(entry), &origin))
			continue;

		char *longer = memory_format("%s %s", policy, json_string_value(entry));
		free(policy);
		policy = longer;
	}
	return policy;
}
