#include "daemon/output/hardware/device.h"

#include <dirent.h>
#include <errno.h>
#include <string.h>

#include "daemon/base/file.h"
#include "daemon/base/memory.h"

struct device_list device_list_find(const char *prefix)
{
	struct device_list list = { 0 };
	struct dirent **entries;
	int count = scandir("/dev", &entries, NULL, versionsort);

	if (count <= 0)
		return list;
	list.paths = memory_new((size_t)count, sizeof(*list.paths));
	for (int i = 0; i < count; i++) {
		const char *name = entries[i]->d_name;

		/* A Pi 5 keeps gpiochip4 as a link to gpiochip0, which would show lines twice. */
		if (strncmp(name, prefix, strlen(prefix)) == 0 && entries[i]->d_type != DT_LNK)
			list.paths[list.count++] = memory_format("/dev/%s", name);
		free(entries[i]);
	}
	free(entries);
	return list;
}

void device_list_release(struct device_list *list)
{
	for (size_t i = 0; i < list->count; i++)
		free(list->paths[i]);
	free(list->paths);
}

bool device_is_of_kind(const char *path, const char *prefix)
{
	static const char folder[] = "/dev/";

	if (strncmp(path, folder, strlen(folder)) != 0 || strstr(path, ".."))
		return false;

	char *real = file_resolve(path), *start = memory_format("%s%s", folder, prefix);
	const char *number = strncmp(real, start, strlen(start)) == 0 ? real + strlen(start) : "";
	bool matches = *number && !number[strspn(number, "0123456789")];

	free(start);
	free(real);
	return matches;
}

void device_explain(const char *path, const char *group, int error, struct problem *problem)
{
	if (error == EACCES)
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "no permission to open %s; join the %s group (sudo usermod -aG %s "
				 "$USER) and log in again, and check with ls -l that the device "
				 "belongs to that group",
				 path, group, group);
	else if (error == EPERM)
		problem_describe(problem, PROBLEM_UNAVAILABLE,
				 "a sandbox forbids opening %s; allow it with DeviceAllow= in the "
				 "service, or with --device for a container",
				 path);
	else
		problem_describe(problem, PROBLEM_UNAVAILABLE, "cannot open %s: %s", path,
				 strerror(error));
}
