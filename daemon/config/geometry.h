/* Works out where each of a chip's LEDs is on the canvas. */
#pragma once

#include "daemon/config/config.h"

/* Reads which of a chip's LEDs are fitted and where they are. Its model is already known. */
void geometry_read(struct chip_config *chip, struct fields *fields);
