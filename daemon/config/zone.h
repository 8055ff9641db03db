/* The time zone, as the C library will read it. It falls back on UTC without a word. */
#pragma once

/* What is likely wrong with @zone, the value of TZ or NULL, to be freed. NULL if nothing is. */
char *zone_find_mistake(const char *zone);
