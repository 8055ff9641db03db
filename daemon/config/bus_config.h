/* Reads one entry of the configuration's "buses". */
#pragma once

#include "daemon/config/config.h"

#define BUS_CONFIG_ADAPTERS "/sys/bus/i2c/devices"

/* Adds the next entry of "buses", and its chips, to @config, whose arrays have room for them. */
bool bus_config_read(struct config *config, const json_t *object, struct problem *problem);
/* The rate in Hz that the kernel reports for @device, or 0. @adapters is their folder in sysfs. */
unsigned bus_config_reported_hz(const char *adapters, const char *device);
/* It follows links such as udev's, without opening the devices. */
bool bus_config_is_same_device(const char *a, const char *b);
