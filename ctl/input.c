#include "ctl/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "daemon/base/limits.h"

static int read_all(int descriptor, const char *name, struct buffer *contents)
{
	ssize_t length;

	while ((length = buffer_read(contents, descriptor)) > 0) {
		if (contents->length > LIMIT_BODY_BYTES)
			return fail(EX_DATAERR, "%s has more than the limit of %d MiB", name,
				    LIMIT_BODY_BYTES >> 20);
	}
	return length < 0 ? fail(EX_NOINPUT, "cannot read %s: %s", name, strerror(errno)) : EX_OK;
}

int input_read(const char *path, struct buffer *contents)
{
	if (strcmp(path, "-") == 0)
		return read_all(STDIN_FILENO, "standard input", contents);

	int descriptor = open(path, O_RDONLY | O_CLOEXEC);
	if (descriptor < 0)
		return fail(EX_NOINPUT, "cannot open %s: %s", path, strerror(errno));

	int status = read_all(descriptor, path, contents);
	close(descriptor);
	return status;
}

int input_read_argument(const struct command *command, struct buffer *contents)
{
	const char *path = command->words[0];
	int status = input_read(path ? path : "-", contents);

	if (status == EX_OK && !path && contents->length == 0)
		return catalog_fail_usage(command->invocation->type);
	return status;
}
