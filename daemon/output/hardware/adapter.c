#include "daemon/output/hardware/adapter.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "daemon/base/strings.h"

enum {
	NAME_PATH_SIZE = 64,
};

static void find_name(unsigned number, char path[NAME_PATH_SIZE])
{
	snprintf(path, NAME_PATH_SIZE, "/sys/bus/i2c/devices/i2c-%u/name", number);
}

void adapter_read_name(unsigned number, char name[ADAPTER_NAME_SIZE])
{
	char path[NAME_PATH_SIZE];

	find_name(number, path);
	*name = '\0';

	int file = open(path, O_RDONLY | O_CLOEXEC);

	if (file < 0)
		return;

	ssize_t length = read(file, name, ADAPTER_NAME_SIZE - 1);

	close(file);
	name[length < 0 ? 0 : length] = '\0';
	name[strcspn(name, "\n")] = '\0';
	string_make_printable(name);
}

static bool is_called(const struct adapter *adapter, const char *prefix)
{
	return strncmp(adapter->name, prefix, strlen(prefix)) == 0;
}

/* Only what looks like another fault goes by the name. The rest is learnt from refusals. */
struct adapter adapter_identify(int fd)
{
	struct adapter adapter = { 0 };
	struct stat node;

	/* The minor number is the adapter's, whatever a link or a container calls the device. */
	if (fstat(fd, &node) == 0)
		adapter_read_name(minor(node.st_rdev), adapter.name);
	adapter.nacks_time_out = is_called(&adapter, "CP2112");
	/* Older kernels fail its reads of over 60 bytes with EIO, which passes for a NACK. */
	if (is_called(&adapter, "MCP2221"))
		adapter.longest_read = ADAPTER_SHORT_READ;
	return adapter;
}

/*
 * The kernel removes the node and the folder in sysfs before it waits for our descriptor, and
 * gives the number to no other adapter meanwhile. Both are looked at, since a container keeps its
 * own copy of the node, and may have no sysfs.
 */
bool adapter_is_gone(const struct adapter *adapter, int fd)
{
	char path[NAME_PATH_SIZE];
	struct stat node;

	if (fstat(fd, &node) < 0)
		return false;
	if (node.st_nlink == 0)
		return true;
	find_name(minor(node.st_rdev), path);
	return *adapter->name && access(path, F_OK) < 0 && errno == ENOENT;
}
