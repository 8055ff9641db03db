/* A bus through the kernel's /dev/i2c-N. */
#pragma once

#include "daemon/config/config.h"

/* Keeps any other ledmatrixd off the bus until it is closed. NULL on a problem. */
struct bus *i2c_dev_open(const struct bus_config *config, struct problem *problem);
/* Fails if a kernel driver owns @address. Sends nothing. */
bool i2c_dev_claim_address(struct bus *bus, uint8_t address, struct problem *problem);
