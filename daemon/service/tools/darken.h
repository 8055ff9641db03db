/* --darken: turns off the LEDs that a crashed daemon left lit. */
#pragma once

#include "daemon/output/hardware/hardware.h"

/* Puts every chip that answers in its lowest-power state, SDB low. Fails if no bus opens. */
bool darken_chips(const struct config *config, struct hardware *hardware, struct problem *problem);
