/* Parses JSON as people type it and editors save it. All other code sees only strict JSON. */
#pragma once

#include "daemon/base/json.h"

/*
 * Takes comments, trailing commas, hexadecimal numbers, TRUE and the like, any line ends, and
 * UTF-8, UTF-16 or UTF-32 with or without a byte-order mark. NULL on a problem, which names the
 * line.
 */
json_t *relaxed_parse(const void *bytes, size_t length, struct problem *problem);
