#include "daemon/config/zone.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define ZONE_FOLDER "/usr/share/zoneinfo"

static bool has_zone_file(const char *zone)
{
	const char *folder = getenv("TZDIR");
	char *path = *zone == '/' ? memory_copy_text(zone)
				  : memory_format("%s/%s", folder && *folder ? folder : ZONE_FOLDER,
						  zone);
	FILE *file = fopen(path, "rbe");
	char magic[4] = "";
	bool is_zone = file && fread(magic, sizeof(magic), 1, file) == 1 &&
		       memcmp(magic, "TZif", sizeof(magic)) == 0;

	if (file)
		fclose(file);
	free(path);
	return is_zone;
}

/* A POSIX rule, such as "CET-1CEST" or "<+03>-3", has a name and then an offset. NULL if none. */
static const char *offset_of_rule(const char *zone)
{
	const char *end = zone;

	if (*zone == '<')
		end = strchr(zone, '>') ? strchr(zone, '>') + 1 : zone;
	while (*zone != '<' && isalpha((unsigned char)*end))
		end++;
	return end - zone >= 3 && isdigit((unsigned char)end[*end == '+' || *end == '-']) ? end
											  : NULL;
}

static char *describe_mistake(const char *zone)
{
	if (!*zone || strcmp(zone, "UTC") == 0 || has_zone_file(zone))
		return NULL;

	const char *offset = offset_of_rule(zone);

	if (!offset)
		return memory_format("TZ is \"%.80s\", which names no time zone, so clocks and the "
				     "schedule are in UTC; use a name from `timedatectl "
				     "list-timezones`, such as Europe/Berlin",
				     zone);

	bool is_from_utc = offset == zone + 3 &&
			   (string_starts_like(zone, "UTC") || string_starts_like(zone, "GMT"));
	long hours = strtol(offset, NULL, 10);

	if (!is_from_utc || hours == 0 || strchr(offset, ','))
		return NULL;
	return memory_format("TZ is \"%.80s\", which by POSIX's rule is %s UTC; use a name from "
			     "`timedatectl list-timezones`, such as Europe/Berlin",
			     zone, hours > 0 ? "behind" : "ahead of");
}

char *zone_find_mistake(const char *zone)
{
	char *mistake = zone ? describe_mistake(zone + (*zone == ':')) : NULL;

	if (mistake)
		string_make_printable(mistake);
	return mistake;
}
