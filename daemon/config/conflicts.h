/* Checks the configured chips against each other. */
#pragma once

#include "daemon/config/config.h"

/*
 * Refuses chips that clash by name, address or GPIO line. Also gives a shared line one spelling
 * throughout, so that the rest of the daemon can compare lines with strcmp().
 */
bool conflicts_check(struct config *config, struct problem *problem);
