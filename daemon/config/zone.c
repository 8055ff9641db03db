#include "daemon/config/zone.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

#define ZONE_FOLDER "/usr/share/zoneinfo"

enum {
	ZONE_NAME_SIZE = 64,
};

static FILE *open_zone_file(const char *name)
{
	const char *folder = getenv("TZDIR");
	char *path = *name == '/' ? memory_copy_text(name)
				  : memory_format("%s/%s", folder && *folder ? folder : ZONE_FOLDER,
						  name);
	FILE *file = fopen(path, "rbe");

	free(path);
	return file;
}

static bool has_zone_file(const char *zone)
{
	FILE *file = open_zone_file(zone);
	char magic[4] = "";
	bool is_zone = file && fread(magic, sizeof(magic), 1, file) == 1 &&
		       memcmp(magic, "TZif", sizeof(magic)) == 0;

	if (file)
		fclose(file);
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

/* What the database's index says of a name. Each is empty if there is none. */
struct match {
	char zone[ZONE_NAME_SIZE], alias_of[ZONE_NAME_SIZE];
	char near[ZONE_NAME_SIZE];
};

/* A line "Z NAME ..." has a zone, and "L ZONE NAME" another name for one. */
static void match_line(struct match *match, const char *line, const char *wanted)
{
	char name[ZONE_NAME_SIZE], target[ZONE_NAME_SIZE] = "";

	if (sscanf(line, "Z %63s", name) != 1 && sscanf(line, "L %63s %63s", target, name) != 2)
		return;

	const char *city = strrchr(name, '/');

	if (strcasecmp(name, wanted) == 0) {
		memcpy(match->zone, name, sizeof(name));
		memcpy(match->alias_of, target, sizeof(target));
	} else if ((city && strcasecmp(city + 1, wanted) == 0) ||
		   (!*match->near && string_is_slip_for(wanted, name))) {
		memcpy(match->near, name, sizeof(name));
	}
}

static struct match search_index(const char *wanted)
{
	FILE *index = open_zone_file("tzdata.zi");
	struct match match = { 0 };
	char line[256];

	if (!index)
		return match;
	while (!*match.zone && fgets(line, sizeof(line), index))
		match_line(&match, line, wanted);
	fclose(index);
	return match;
}

/* The name may come from the network, and the C library would open it as a path. */
static bool is_zone_name(const char *name)
{
	size_t length = 0;

	while (isalnum((unsigned char)name[length]) ||
	       (name[length] && strchr("/_+-", name[length])))
		length++;
	return !name[length] && isalpha((unsigned char)*name);
}

/* Browsers give old names, such as Asia/Calcutta, for which Debian 13 installs no file. */
char *zone_find(const char *name, struct problem *problem)
{
	char spelt[ZONE_NAME_SIZE];

	snprintf(spelt, sizeof(spelt), "%s", name);
	for (char *space = spelt; (space = strchr(space, ' '));)
		*space = '_';
	if (strcasecmp(spelt, "UTC") == 0)
		return memory_copy_text("UTC0");
	if (is_zone_name(spelt) && has_zone_file(spelt))
		return memory_copy_text(spelt);

	struct match match = search_index(spelt);

	if (*match.zone && has_zone_file(match.zone))
		return memory_copy_text(match.zone);
	if (*match.alias_of && has_zone_file(match.alias_of))
		return memory_copy_text(match.alias_of);
	if (*match.near)
		problem_describe(problem, PROBLEM_INVALID,
				 "there is no time zone \"%.60s\"; did you mean \"%s\"?", name,
				 match.near);
	else
		problem_describe(problem, PROBLEM_INVALID,
				 "there is no time zone \"%.60s\"; use a name from `timedatectl "
				 "list-timezones`, such as \"Europe/Berlin\"",
				 name);
	return NULL;
}
