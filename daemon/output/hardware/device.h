/* What buses and GPIO chips have in common as files in /dev. */
#pragma once

#include <stddef.h>

#include "daemon/base/problem.h"

struct device_list {
	char **paths;
	size_t count;
};

/* The devices in /dev whose names start with @prefix, in numerical order, omitting symlinks. */
struct device_list device_list_find(const char *prefix);
void device_list_release(struct device_list *list);

/* Whether @path is /dev/@prefix and a number, or a link in /dev to such a device. */
bool device_is_of_kind(const char *path, const char *prefix);

/* Explains why @path did not open. @group is the one that such devices usually belong to. */
void device_explain(const char *path, const char *group, int error, struct problem *problem);
