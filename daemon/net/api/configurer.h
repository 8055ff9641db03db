/* How the routes change the configuration. The service fills it in, since it owns all the parts. */
#pragma once

#include "daemon/show/storage/change.h"

enum configure_purpose {
	CONFIGURE_CHECK, /* stages nothing, and opens no device or port */
	CONFIGURE_CHANGE,
	CONFIGURE_RESTORE, /* passes over the keys that are the same, or name another machine's
			      files */
};

struct configure_request {
	enum configure_purpose purpose;
	/* Values for overlay_keys, where null takes a key away. NULL for the file alone. */
	const json_t *keys;
};

struct configurer {
	/*
	 * Checks the request as a reload would, and stages it in @change. NULL on a problem.
	 * Otherwise the reply: for a restore its "config", "skipped" and "warnings".
	 */
	json_t *(*configure)(struct configurer *configurer, struct change *change,
			     const struct configure_request *request, struct problem *problem);
};
