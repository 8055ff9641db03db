/* Control through an MQTT broker, and Home Assistant's discovery: docs/reference/mqtt.md. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/net/api/api.h"
#include "daemon/show/show.h"

struct mqtt;

bool mqtt_check(const struct config *config, struct problem *problem);
/* For a @config that has been checked. NULL if it has no "mqtt". */
struct mqtt *mqtt_open(struct api *api, struct show *show, const struct config *config);
/* Lets go of the API and the configuration at once, and is freed as the loop runs. Takes NULL. */
void mqtt_close(struct mqtt *mqtt);
