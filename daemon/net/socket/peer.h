/* Where packets come from. IPv4 addresses are held v4-mapped, whichever socket they came by. */
#pragma once

#include <netinet/in.h>

#include "daemon/config/endpoint.h"

struct peer {
	struct in6_addr host;
	uint16_t port;
	bool connected;         /* by TCP */
	struct in_addr reached; /* our address as the peer knows it; 0 if that is not IPv4 */
	uint64_t arrived_ms; /* when its datagram came, by the kernel's clock: good for gaps only */
};

/* Sends a datagram back to the peer whose datagram is being handled. */
struct replier {
	void (*send)(void *context, const uint8_t *bytes, size_t length);
	void *context;
};

struct network {
	struct in6_addr address;
	unsigned bits;
};

struct peer peer_of(const struct endpoint *endpoint);
bool peer_shares_host(const struct peer *peer, const struct peer *other);
bool peer_equals(const struct peer *peer, const struct peer *other);
/* Whether its host is 0.0.0.0 or ::. */
bool peer_is_wildcard(const struct peer *peer);
void peer_format(const struct peer *peer, char text[ENDPOINT_TEXT_SIZE]);

/* Reads "ADDRESS/BITS", or an address alone. */
bool network_parse(struct network *network, const char *text);
bool network_holds(const struct network *network, const struct peer *peer);
