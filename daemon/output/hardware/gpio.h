/* GPIO lines as the configuration names them. */
#pragma once

#include "daemon/base/problem.h"
#include "daemon/output/hardware/libgpiod/backend.h"

/*
 * Requests @line: a line's name, or "CHIP:OFFSET" with a chip's label, name or path. NULL on a
 * problem, which starts with the line.
 */
struct pin *gpio_open(const char *line, enum gpio_mode mode, struct problem *problem);
