#include "ctl/destination.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "ctl/signals.h"
#include "daemon/base/file.h"
#include "daemon/base/memory.h"

static int fail_to_write(const struct destination *destination, int error)
{
	return fail(EX_IOERR, "cannot write %s: %s", destination->name, strerror(error));
}

static void release(struct destination *destination)
{
	if (destination->signals >= 0)
		close(destination->signals);
	free(destination->draft);
	free(destination->path);
}

/* A file of root's would be of no use to whoever ran sudo. */
static void give_to_sudo_user(int descriptor)
{
	const char *user = getenv("SUDO_UID"), *group = getenv("SUDO_GID");

	if (geteuid() != 0 || !user || !group)
		return;
	if (fchown(descriptor, (uid_t)strtoul(user, NULL, 10), (gid_t)strtoul(group, NULL, 10)) < 0)
		log_warning("cannot make the file yours: %s", strerror(errno));
}

static int open_draft(struct destination *destination, const char *path)
{
	/* A link stays, and the file behind it is replaced. */
	destination->path = file_resolve(path);
	destination->draft = memory_format("%s.XXXXXX" FILE_DRAFT_SUFFIX, destination->path);
	destination->signals = signals_open(NULL);
	/* Then a limit on the file's size is an error like a full disk. */
	signal(SIGXFSZ, SIG_IGN);

	int descriptor = mkostemps(destination->draft, strlen(FILE_DRAFT_SUFFIX), O_CLOEXEC);
	if (descriptor >= 0)
		give_to_sudo_user(descriptor);
	return descriptor;
}

static int open_descriptor(struct destination *destination, const char *path)
{
	struct stat existing;

	if (strcmp(path, "-") == 0) {
		destination->name = "standard output";
		return dup(STDOUT_FILENO);
	}
	if (stat(path, &existing) == 0 && !S_ISREG(existing.st_mode))
		return open(path, O_WRONLY | O_NOCTTY | O_CLOEXEC);
	return open_draft(destination, path);
}

int destination_open(struct destination *destination, const char *path)
{
	*destination = (struct destination){ .name = path, .signals = -1 };

	int descriptor = open_descriptor(destination, path);
	destination->stream = descriptor < 0 ? NULL : fdopen(descriptor, "w");
	if (!destination->stream) {
		int status = fail_to_write(destination, errno);

		release(destination);
		return status;
	}
	if (!isatty(descriptor))
		return EX_OK;
	log_error("%s is a terminal; name a file, or use a pipe", destination->name);
	return destination_close(destination, EX_USAGE);
}

int destination_write(struct destination *destination, const void *bytes, size_t length)
{
	if (fwrite(bytes, 1, length, destination->stream) < length)
		return fail_to_write(destination, errno);
	return EX_OK;
}

void destination_obey_signals(struct destination *destination)
{
	int number = destination->signals >= 0 ? signals_take(destination->signals) : 0;

	if (!number)
		return;
	unlink(destination->draft);
	signals_obey(number);
}

static int keep_draft(const struct destination *destination)
{
	if (fsync(fileno(destination->stream)) < 0 ||
	    rename(destination->draft, destination->path) < 0)
		return fail_to_write(destination, errno);

	/* A folder that may be written but not read cannot be synced, yet has the file. */
	int error = file_sync_folder_of(destination->path);
	return error && error != EACCES ? fail_to_write(destination, error) : EX_OK;
}

int destination_close(struct destination *destination, int status)
{
	if (status == EX_OK && fflush(destination->stream) != 0)
		status = fail_to_write(destination, errno);
	if (destination->draft && status == EX_OK)
		status = keep_draft(destination);
	if (destination->draft && status != EX_OK)
		unlink(destination->draft);
	fclose(destination->stream);
	release(destination);
	return status;
}
