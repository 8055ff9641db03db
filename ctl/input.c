#include "ctl/input.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/limits.h"

bool is_piped(int descriptor)
{
	struct stat kind;

	return fstat(descriptor, &kind) == 0 && !S_ISCHR(kind.st_mode);
}

int input_open(struct input *input, const char *path)
{
	if (strcmp(path, "-") == 0)
		*input = (struct input){ "standard input", dup(STDIN_FILENO) };
	else
		*input = (struct input){ path, open(path, O_RDONLY | O_CLOEXEC) };
	if (input->descriptor < 0)
		return fail(EX_NOINPUT, "cannot open %s: %s", input->name, strerror(errno));
	return EX_OK;
}

int input_fail(const struct input *input)
{
	return fail(EX_NOINPUT, "cannot read %s: %s", input->name, strerror(errno));
}

static int read_all(const struct input *input, struct buffer *contents)
{
	ssize_t length;

	while ((length = buffer_read(contents, input->descriptor)) > 0) {
		if (contents->length > LIMIT_BODY_BYTES)
			return fail(EX_DATAERR, "%s has more than the limit of %d MiB", input->name,
				    LIMIT_BODY_BYTES >> 20);
	}
	return length < 0 ? input_fail(input) : EX_OK;
}

int input_read(const char *path, struct buffer *contents)
{
	struct input input;
	int status = input_open(&input, path);

	if (status != EX_OK)
		return status;
	status = read_all(&input, contents);
	close(input.descriptor);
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
