/* The search for chips that ledmatrixd --scan makes. */
#pragma once

#include <stdio.h>

#include "daemon/output/hardware/hardware.h"

/* What --scan does: finds the chips on @device and prints a starter configuration. */
bool scan_bus(struct hardware *hardware, const char *device, FILE *out, struct problem *problem);
