#pragma once

#include "daemon/config/config.h"

/* A new list of texts: what in a valid configuration looks like a mistake. */
json_t *warnings_find(const struct config *config);
