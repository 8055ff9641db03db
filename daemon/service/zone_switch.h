/*
 * Gives the process the configuration's time zone. The C library takes that from TZ alone, and
 * setenv() is not safe once other threads run. So TZ lives in a buffer here, which is rewritten.
 */
#pragma once

enum {
	ZONE_SWITCH_SIZE = 512,
};

struct zone_switch {
	char entry[ZONE_SWITCH_SIZE];
	char *inherited; /* the TZ that the process came with, or NULL */
};

/* Before any thread starts. @zone_switch must stay where it is until it is closed. */
void zone_switch_open(struct zone_switch *zone_switch);
/* NULL goes back to the system's zone. */
void zone_switch_set(struct zone_switch *zone_switch, const char *zone);
void zone_switch_close(struct zone_switch *zone_switch);
