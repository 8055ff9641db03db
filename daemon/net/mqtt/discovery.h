/* What Home Assistant is told of the sign. Its entities use the same topics as anyone else. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/net/mqtt/options.h"

/* Each of these gives an object of JSON payloads by topic, for options that have a discovery. */

/* The light, the text and the chips' sensors. */
json_t *discovery_fixed_entities(const struct mqtt_options *options, const struct config *config);
/* The select. @scenes is a list of names. */
json_t *discovery_scene_entity(const struct mqtt_options *options, const struct config *config,
			       json_t *scenes);

/* The filter for the sensors of any chips that the sign ever had. The caller frees it. */
char *discovery_chip_filter(const struct mqtt_options *options);
