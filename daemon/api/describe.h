/* The sign's state as JSON, the same in replies and in events. */
#pragma once

#include "daemon/sign/sign.h"

json_t *describe_status(const struct sign *sign);
json_t *describe_layers(const struct sign *sign);
json_t *describe_chips(const struct sign *sign);
/* As in describe_chips(). */
json_t *describe_chip(const struct sign *sign, size_t index);
/* With what never changes and is long: where each LED is, and what its settings take. */
json_t *describe_chip_fully(const struct sign *sign, size_t index);
json_t *describe_simulated_faults(const struct sign *sign, size_t index);
