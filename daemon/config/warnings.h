/* Finds likely mistakes in a configuration that is valid. */
#pragma once

#include "daemon/config/config.h"

/* Returns a new JSON array of strings, one for each warning. */
json_t *warnings_find(const struct config *config);
