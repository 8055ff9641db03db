#pragma once

#include "daemon/config/config.h"

/*
 * Refuses chips that cannot live together: by name, address or GPIO line. A shared line gets one
 * spelling throughout, so that the rest of the daemon can compare lines with strcmp().
 */
bool conflicts_check(struct config *config, struct problem *problem);
