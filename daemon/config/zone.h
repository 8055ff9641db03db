/* The time zone, as the C library will read it. It falls back on UTC without a word. */
#pragma once

#include "daemon/base/problem.h"

/* What is likely wrong with @zone, the value of TZ or NULL, to be freed. NULL if nothing is. */
char *zone_find_mistake(const char *zone);
/* The value of TZ for the zone that is called @name, to be freed. NULL on a problem. */
char *zone_find(const char *name, struct problem *problem);
