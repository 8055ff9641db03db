/* Announces the sign on the local network, whenever Avahi runs. */
#pragma once

#include "daemon/config/config.h"

struct mdns;

/*
 * Returns NULL if @listen is a loopback address or the configuration turns mDNS off. The arguments
 * are not kept.
 */
struct mdns *mdns_open(const struct config *config, const struct endpoint *listen,
		       bool needs_token);
/* Withdraws the announcement, waiting only briefly for an Avahi that hangs. Takes NULL. */
void mdns_close(struct mdns *mdns);
