/* The daemon at work: it puts the parts together, and runs until it is told to stop. */
#pragma once

#include "daemon/service/setup.h"

/* False if it could not start. A reload replaces what is in @setup, which the caller clears. */
bool service_run(const struct options *options, struct setup *setup, struct problem *problem);
