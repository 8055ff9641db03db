#include "daemon/config/endpoint.h"

#include <arpa/inet.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/memory.h"

enum {
	DEFAULT_PORT = 8420,
};

union address {
	struct sockaddr_storage any;
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;
};

static unsigned port_of(const struct endpoint *endpoint)
{
	union address address = { .any = endpoint->address };

	return ntohs(address.any.ss_family == AF_INET6 ? address.v6.sin6_port
						       : address.v4.sin_port);
}

static void host_of(const struct endpoint *endpoint, char host[INET6_ADDRSTRLEN])
{
	union address address = { .any = endpoint->address };

	if (address.any.ss_family == AF_INET6)
		inet_ntop(AF_INET6, &address.v6.sin6_addr, host, INET6_ADDRSTRLEN);
	else
		inet_ntop(AF_INET, &address.v4.sin_addr, host, INET6_ADDRSTRLEN);
}

static bool assign(struct endpoint *endpoint, const char *host, unsigned port)
{
	union address address = { 0 };

	if (strcasecmp(host, "localhost") == 0)
		host = "127.0.0.1";
	if (inet_pton(AF_INET, host, &address.v4.sin_addr) == 1) {
		address.v4.sin_family = AF_INET;
		address.v4.sin_port = htons((uint16_t)port);
		endpoint->length = sizeof(address.v4);
	} else if (inet_pton(AF_INET6, host, &address.v6.sin6_addr) == 1) {
		address.v6.sin6_family = AF_INET6;
		address.v6.sin6_port = htons((uint16_t)port);
		endpoint->length = sizeof(address.v6);
	} else {
		return false;
	}
	endpoint->address = address.any;
	return true;
}

void endpoint_init(struct endpoint *endpoint)
{
	assign(endpoint, "localhost", DEFAULT_PORT);
}

/* Cuts @text in two. Returns the host, which may be empty; @port is NULL if there is none. */
static const char *split(char *text, const char **port)
{
	char *bracket = strchr(text, ']'), *colon = strchr(text, ':');

	*port = NULL;
	if (text[0] == '[' && bracket && bracket != text + 1 &&
	    (!bracket[1] || bracket[1] == ':')) {
		*port = bracket[1] ? bracket + 2 : NULL;
		*bracket = '\0';
		return text + 1;
	}
	/* Text with more than one colon is an IPv6 address without a port. */
	if (colon && colon == strrchr(text, ':')) {
		*port = colon + 1;
		*colon = '\0';
	}
	return text;
}

static bool parse_port(const char *text, unsigned *port)
{
	size_t digits = strspn(text, "0123456789");

	*port = (unsigned)strtoul(text, NULL, 10);
	return digits >= 1 && digits <= 5 && !text[digits] && *port <= UINT16_MAX;
}

bool endpoint_parse(struct endpoint *endpoint, const char *text, struct problem *problem)
{
	char *copy = memory_copy_text(text), present_host[INET6_ADDRSTRLEN];
	const char *port_text, *host = split(copy, &port_text);
	unsigned port = port_of(endpoint);
	bool valid = true;

	host_of(endpoint, present_host);
	if (port_text && !parse_port(port_text, &port))
		valid = problem_set(problem, PROBLEM_INVALID,
				    "\"%.80s\" is not HOST:PORT with a port from 0 to 65535, as in "
				    "127.0.0.1:8420",
				    text);
	else if (!*text || !assign(endpoint, *host ? host : present_host, port))
		valid = problem_set(problem, PROBLEM_INVALID,
				    "\"%.80s\" is not HOST:PORT, where HOST is an IP address or "
				    "localhost, as in 127.0.0.1:8420, 0.0.0.0:8420 or [::]:8420",
				    text);
	free(copy);
	return valid;
}

void endpoint_format(const struct endpoint *endpoint, char text[ENDPOINT_TEXT_SIZE])
{
	char host[INET6_ADDRSTRLEN];

	host_of(endpoint, host);
	snprintf(text, ENDPOINT_TEXT_SIZE,
		 endpoint->address.ss_family == AF_INET6 ? "[%s]:%u" : "%s:%u", host,
		 port_of(endpoint));
}

bool endpoint_equals(const struct endpoint *a, const struct endpoint *b)
{
	char first[ENDPOINT_TEXT_SIZE], second[ENDPOINT_TEXT_SIZE];

	endpoint_format(a, first);
	endpoint_format(b, second);
	return strcmp(first, second) == 0;
}

bool endpoint_is_loopback(const struct endpoint *endpoint)
{
	union address address = { .any = endpoint->address };
	const struct in6_addr *v6 = &address.v6.sin6_addr;

	if (address.any.ss_family != AF_INET6)
		return ntohl(address.v4.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
	return IN6_IS_ADDR_LOOPBACK(v6) ||
	       (IN6_IS_ADDR_V4MAPPED(v6) && v6->s6_addr[12] == IN_LOOPBACKNET);
}
