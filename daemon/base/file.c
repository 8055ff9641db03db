#include "daemon/base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>
#include <sys/stat.h>
#include <unistd.h>

#include "daemon/base/memory.h"

int file_sync_folder_of(const char *path)
{
	char *copy = memory_copy_text(path);
	int folder = open(dirname(copy), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	int error = folder < 0 || fsync(folder) < 0 ? errno : 0;

	if (folder >= 0)
		close(folder);
	free(copy);
	/* Some file systems have no need of it, and say so. */
	return error == EINVAL ? 0 : error;
}

int file_make_folders_of(const char *path)
{
	char *copy = memory_copy_text(path);
	int error = 0;

	for (char *end = strchr(copy + 1, '/'); end && !error; end = strchr(end + 1, '/')) {
		*end = '\0';
		if (access(copy, F_OK) < 0)
			error = mkdir(copy, S_IRWXU) < 0 ? errno : file_sync_folder_of(copy);
		*end = '/';
	}
	free(copy);
	return error;
}

int file_write_piece(int file, const struct iovec *piece)
{
	for (size_t done = 0; done < piece->iov_len;) {
		ssize_t written =
			write(file, (char *)piece->iov_base + done, piece->iov_len - done);

		if (written < 0 && errno != EINTR)
			return errno;
		done += (size_t)MAX(written, 0);
	}
	return 0;
}

/* Closes @file. A negative one stands for the errno of opening it. */
static int write_and_close(int file, const struct iovec *pieces, size_t count)
{
	int error = 0;

	if (file < 0)
		return errno;
	for (size_t i = 0; i < count && !error; i++)
		error = file_write_piece(file, &pieces[i]);
	if (!error && fsync(file) < 0)
		error = errno;
	if (close(file) < 0 && !error)
		error = errno;
	return error;
}

int file_write(const char *path, const struct iovec *pieces, size_t count)
{
	const int flags = O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC;
	int error = file_make_folders_of(path);

	return error ? error : write_and_close(open(path, flags, S_IRUSR | S_IWUSR), pieces, count);
}

int file_replace(const char *path, const struct iovec *pieces, size_t count)
{
	int error = file_make_folders_of(path);

	if (error)
		return error;

	char *draft = memory_format("%s.XXXXXX" FILE_DRAFT_SUFFIX, path);
	error = write_and_close(mkostemps(draft, strlen(FILE_DRAFT_SUFFIX), O_CLOEXEC), pieces,
				count);
	if (!error && rename(draft, path) < 0)
		error = errno;
	if (error)
		unlink(draft);
	free(draft);
	return error ? error : file_sync_folder_of(path);
}

int file_remove(const char *path)
{
	if (unlink(path) == 0)
		return file_sync_folder_of(path);
	return errno == ENOENT ? 0 : errno;
}

/* It reads until the end rather than ask for the size, so that a pipe will do. */
static int read_all(int file, size_t limit, char **bytes, size_t *length)
{
	size_t capacity = 0;

	for (;;) {
		if (*length == capacity) {
			capacity = MIN(MAX(2 * capacity, 4096), limit + 1);
			*bytes = memory_resize(*bytes, capacity + 1, 1);
		}

		ssize_t got = read(file, *bytes + *length, capacity - *length);
		if (got < 0 && errno != EINTR)
			return errno;
		*length += (size_t)MAX(got, 0);
		(*bytes)[*length] = '\0';
		if (got == 0 || *length > limit)
			return got == 0 ? 0 : EFBIG;
	}
}

int file_read(const char *path, size_t limit, char **bytes, size_t *length)
{
	return file_read_and_close(open(path, O_RDONLY | O_CLOEXEC), limit, bytes, length);
}

int file_read_and_close(int file, size_t limit, char **bytes, size_t *length)
{
	*bytes = NULL;
	*length = 0;
	if (file < 0)
		return errno;

	int error = read_all(file, limit, bytes, length);
	close(file);
	if (error) {
		free(*bytes);
		*bytes = NULL;
	}
	return error;
}

char *file_resolve(const char *path)
{
	char *real = realpath(path, NULL);

	return real ? real : memory_copy_text(path);
}
