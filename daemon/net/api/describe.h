/* The sign's state as JSON, the same in replies and in events. */
#pragma once

#include "daemon/net/api/call.h"

json_t *describe_status(const struct api *api);
json_t *describe_layers(const struct canvas *canvas);
json_t *describe_scenes(const struct scenes *scenes);
json_t *describe_chips(const struct sign *sign);
/* As in describe_chips(). */
json_t *describe_chip(const struct sign *sign, size_t index);
/* The same with the long parts that never change: each LED's place, and the settings' schema. */
json_t *describe_chip_fully(const struct sign *sign, size_t index);
json_t *describe_simulated_faults(const struct sign *sign, size_t index);
/* Its public source as "config", with what --check would say of it. */
json_t *describe_configuration(const struct config *config);
