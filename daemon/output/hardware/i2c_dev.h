/* A bus through the kernel's /dev/i2c-N. */
#pragma once

#include "daemon/config/config.h"
#include "daemon/output/hardware/adapter.h"

/*
 * Keeps any other ledmatrixd off the bus until it is closed. NULL on a problem. Its transfers give
 * -ESHUTDOWN once the adapter has gone.
 */
struct bus *i2c_dev_open(const struct bus_config *config, bool locks, struct problem *problem);
bool i2c_dev_exists(const char *device);
const struct adapter *i2c_dev_adapter(struct bus *bus);
bool i2c_dev_is_gone(struct bus *bus);
/* Fails if a kernel driver owns @address. Sends nothing. */
bool i2c_dev_claim_address(struct bus *bus, uint8_t address, struct problem *problem);
