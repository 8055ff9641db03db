/* What all fuzz targets share. A property that does not hold is a failed assert(). */
#pragma once

#include <assert.h>
#include <stdint.h>

#include "daemon/base/json.h"

/* A target defines this. libFuzzer calls it, or else replay.c. */
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

/* One line of valid UTF-8, not empty, with no control character. */
void fuzz_check_text(const char *text);
/* Start @problem zeroed, so that a refusal that leaves it alone is caught. */
void fuzz_check_problem(const struct problem *problem);
/* Takes over both, and prints them if they differ. */
void fuzz_check_same(json_t *expected, json_t *actual);
