/* Finds and reads a locale's source file, in the format of locale(5). */
#pragma once

#include "daemon/base/json.h"

/* Its LC_TIME, as an array of texts for each keyword. The caller releases it. NULL on a problem. */
json_t *locale_file_read(const char *name, struct problem *problem);
