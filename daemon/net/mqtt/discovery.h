/* Home Assistant's discovery messages. Its entities use the same topics as any other client. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/net/mqtt/options.h"

/* The next two return an object that maps topics to payloads. options->discovery must be set. */

/* The light, the text and the chips' sensors. */
json_t *discovery_fixed_entities(const struct mqtt_options *options, const struct config *config);
/* The select entity for choosing a scene. @scenes is a list of names. */
json_t *discovery_scene_entity(const struct mqtt_options *options, const struct config *config,
			       json_t *scenes);

/* A topic filter that matches every chip's sensor, even of removed chips. The caller frees it. */
char *discovery_chip_filter(const struct mqtt_options *options);
