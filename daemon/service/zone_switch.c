#include "daemon/service/zone_switch.h"

#include <stdio.h>
#include <time.h>

#include "daemon/base/memory.h"

/* Only while there is no TZ at all does the C library follow a change of /etc/localtime. */
#define IDLE_NAME "LEDMATRIX_NO_TZ"

void zone_switch_open(struct zone_switch *zone_switch)
{
	zone_switch->inherited = memory_copy_text(getenv("TZ"));
	unsetenv("TZ");
	snprintf(zone_switch->entry, sizeof(zone_switch->entry), IDLE_NAME "=");
	putenv(zone_switch->entry);
	zone_switch_set(zone_switch, NULL);
}

void zone_switch_set(struct zone_switch *zone_switch, const char *zone)
{
	const char *value = zone ? zone : zone_switch->inherited;

	snprintf(zone_switch->entry, sizeof(zone_switch->entry), "%s=%s", value ? "TZ" : IDLE_NAME,
		 value ? value : "");
	tzset();
}

void zone_switch_close(struct zone_switch *zone_switch)
{
	snprintf(zone_switch->entry, sizeof(zone_switch->entry), IDLE_NAME "=");
	unsetenv(IDLE_NAME);
	free(zone_switch->inherited);
}
