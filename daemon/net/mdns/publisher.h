/* The sign's services, and the conversation with Avahi that keeps them published. */
#pragma once

#include "daemon/config/config.h"

struct publisher;

/* Copies what it needs, and takes over @stop_fd. */
struct publisher *publisher_new(const struct config *config, const struct endpoint *listen,
				bool needs_token, int stop_fd);
/* Blocks until the stop_fd hangs up or there is no D-Bus. */
void publisher_run(struct publisher *publisher);
/* Takes NULL. */
void publisher_free(struct publisher *publisher);
