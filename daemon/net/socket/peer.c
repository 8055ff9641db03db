#include "daemon/net/socket/peer.h"

#include <arpa/inet.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
	MAPPED_BYTES = 12, /* before the IPv4 address */
	ADDRESS_BITS = 128,
};

static struct in6_addr mapped(struct in_addr v4)
{
	struct in6_addr v6 = { .s6_addr = { [10] = 0xFF, [11] = 0xFF } };

	memcpy(v6.s6_addr + MAPPED_BYTES, &v4, sizeof(v4));
	return v6;
}

struct peer peer_of(const struct endpoint *endpoint)
{
	struct sockaddr_in v4;
	struct sockaddr_in6 v6;

	if (endpoint->address.ss_family == AF_INET6) {
		memcpy(&v6, &endpoint->address, sizeof(v6));
		return (struct peer){ v6.sin6_addr, ntohs(v6.sin6_port) };
	}
	memcpy(&v4, &endpoint->address, sizeof(v4));
	return (struct peer){ mapped(v4.sin_addr), ntohs(v4.sin_port) };
}

bool peer_shares_host(const struct peer *peer, const struct peer *other)
{
	return IN6_ARE_ADDR_EQUAL(&peer->host, &other->host);
}

bool peer_equals(const struct peer *peer, const struct peer *other)
{
	return peer_shares_host(peer, other) && peer->port == other->port &&
	       peer->connected == other->connected;
}

bool peer_is_wildcard(const struct peer *peer)
{
	struct peer any_v4 = { mapped((struct in_addr){ INADDR_ANY }) };

	return IN6_IS_ADDR_UNSPECIFIED(&peer->host) || peer_shares_host(peer, &any_v4);
}

void peer_format(const struct peer *peer, char text[ENDPOINT_TEXT_SIZE])
{
	bool v4 = IN6_IS_ADDR_V4MAPPED(&peer->host);
	char host[INET6_ADDRSTRLEN];

	inet_ntop(v4 ? AF_INET : AF_INET6, peer->host.s6_addr + (v4 ? MAPPED_BYTES : 0), host,
		  sizeof(host));
	snprintf(text, ENDPOINT_TEXT_SIZE, v4 ? "%s:%u" : "[%s]:%u", host, peer->port);
}

bool network_parse(struct network *network, const char *text)
{
	size_t length = strcspn(text, "/");
	char host[INET6_ADDRSTRLEN];
	unsigned implied = 0;
	struct in_addr v4;

	if (length >= sizeof(host))
		return false;
	snprintf(host, length + 1, "%s", text);
	if (inet_pton(AF_INET, host, &v4) == 1) {
		network->address = mapped(v4);
		implied = MAPPED_BYTES * 8;
	} else if (inet_pton(AF_INET6, host, &network->address) != 1) {
		return false;
	}
	network->bits = ADDRESS_BITS;
	if (!text[length])
		return true;

	const char *bits = text + length + 1;
	size_t digits = strspn(bits, "0123456789");

	network->bits = implied + (unsigned)strtoul(bits, NULL, 10);
	return digits >= 1 && digits <= 3 && !bits[digits] && network->bits <= ADDRESS_BITS;
}

bool network_holds(const struct network *network, const struct peer *peer)
{
	const uint8_t *ours = network->address.s6_addr, *theirs = peer->host.s6_addr;
	unsigned whole = network->bits / 8, rest = network->bits % 8;

	return memcmp(ours, theirs, whole) == 0 &&
	       (rest == 0 || (ours[whole] ^ theirs[whole]) >> (8 - rest) == 0);
}
