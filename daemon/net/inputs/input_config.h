/* One entry of the configuration's "inputs". It points to nothing in the configuration. */
#pragma once

#include "daemon/base/limits.h"
#include "daemon/config/config.h"
#include "daemon/net/socket/peer.h"
#include "daemon/show/canvas/properties.h"

enum {
	INPUT_PROTOCOLS = 5,
	INPUT_MAX_NETWORKS = 32,
	INPUT_MAX_UNIVERSES = 512,
	INPUT_MAX_LAYERS = 16,
};

struct input_config {
	const struct protocol *protocol;
	char sign_name[64]; /* for replies to discovery queries */
	struct endpoint listen;
	struct network allowed[INPUT_MAX_NETWORKS];
	size_t allowed_count; /* 0 allows all */
	uint64_t timeout_ms;
	uint64_t yield_ms; /* the protocol's, or the timeout if that is shorter */
	bool hold;

	char layer[LIMIT_NAME_LENGTH + 1];
	struct layer_properties properties;
	size_t pixel_count;
	int channels;
	size_t part_count; /* of one layer */

	int universe, universe_size;
	bool sequence_check, multicast;
	int offset;
};

struct input_configs {
	struct input_config items[INPUT_PROTOCOLS];
	size_t count;
};

/* An input listens on the host of @api_endpoint unless its "listen" names another. */
bool input_configs_read(struct input_configs *configs, const struct config *config,
			const struct endpoint *api_endpoint, struct problem *problem);
bool input_config_allows(const struct input_config *config, const struct peer *peer);
size_t input_config_layer_count(const struct input_config *config);
/* Whether their layers have the same names, size and parts. */
bool input_config_same_layers(const struct input_config *config, const struct input_config *other);
void input_config_layer_name(const struct input_config *config, size_t index,
			     char name[LIMIT_NAME_LENGTH + 1]);
