/* The commands backup and restore. */
#include <poll.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "ctl/destination.h"
#include "ctl/gzip_check.h"
#include "ctl/input.h"
#include "daemon/base/memory.h"
#include "daemon/base/strings.h"

struct download {
	const struct remote *remote;
	struct destination destination;
	struct gzip_check check;
	uint64_t length;
};

static int take_piece(void *context, const uint8_t *bytes, size_t length)
{
	struct download *download = context;

	destination_obey_signals(&download->destination);
	if (!gzip_check_take(&download->check, bytes, length))
		return fail(EX_PROTOCOL, "what %s sends is no backup, or is damaged",
			    download->remote->peer.address.url);
	download->length += length;
	return destination_write(&download->destination, bytes, length);
}

static int fetch(struct download *download)
{
	struct request request = { "GET", "/backup", .sink = { take_piece, download } };
	json_t *refusal;

	gzip_check_start(&download->check);

	int status = remote_call(download->remote, &request, &refusal);
	/* Behind a proxy, a reply that was cut off can look whole to HTTP. */
	if (status == EX_OK && !download->check.whole)
		status = fail(EX_UNAVAILABLE, "the backup from %s is cut off; see ledmatrixd's log",
			      download->remote->peer.address.url);
	gzip_check_clear(&download->check);
	json_decref(refusal);
	return status;
}

static void print_saved(const struct command *command, const char *path, uint64_t length)
{
	json_t *answer =
		json_pack("{sosI}", "file", json_text_or_null(path), "bytes", (json_int_t)length);

	if (command->invocation->json)
		print_json(answer);
	else
		print_line("Saved %s (%.1f %s)", path, (double)length / (length < 1e6 ? 1e3 : 1e6),
			   length < 1e6 ? "kB" : "MB");
	json_decref(answer);
}

/* The user has not chosen this name, so it is never that of an existing file. */
static char *dated_path(const char *folder)
{
	const char *slash = !*folder || string_ends_with(folder, "/") ? "" : "/";
	time_t now = time(NULL);
	char date[sizeof("YYYY-MM-DD")] = "";
	struct tm today;

	strftime(date, sizeof(date), "%F", localtime_r(&now, &today));

	char *path = memory_format("%s%sledmatrixd-%s.tar.gz", folder, slash, date);
	for (int number = 2; access(path, F_OK) == 0; number++) {
		free(path);
		path = memory_format("%s%sledmatrixd-%s-%d.tar.gz", folder, slash, date, number);
	}
	return path;
}

/* The caller frees the result. */
static char *choose_path(const struct command *command)
{
	const char *word = command->words[0];
	struct stat existing;

	if (!word)
		return !command->invocation->json && is_piped(STDOUT_FILENO) ? memory_copy_text("-")
									     : dated_path("");
	if (strcmp(word, "-") != 0 && stat(word, &existing) == 0 && S_ISDIR(existing.st_mode))
		return dated_path(word);
	return memory_copy_text(word);
}

int command_backup(struct command *command)
{
	struct download download = { &command->remote };
	char *path = choose_path(command);
	int status = destination_open(&download.destination, path);

	if (status == EX_OK) {
		/* Anything but a file may be standard output, where a word would spoil it. */
		bool is_file = download.destination.path != NULL;

		status = destination_close(&download.destination, fetch(&download));
		if (status == EX_OK && is_file)
			print_saved(command, path, download.length);
	}
	free(path);
	return status;
}

static void print_keys(const char *heading, const json_t *keys)
{
	char names[256] = "";
	const json_t *key;
	size_t index;

	json_array_foreach(keys, index, key)
		string_append(names, sizeof(names), "%s%s", index ? ", " : "",
			      json_is_string(key) ? json_string_value(key) : "");
	if (*names)
		print_line("%s: %s", heading, names);
}

static void print_restored(const json_t *answer)
{
	double scenes = number_at(answer, "scenes"), icons = number_at(answer, "icons");
	const json_t *warning;
	size_t index;

	print_line("Restored the backup, with %g scene%s and %g icon%s.", scenes,
		   scenes == 1 ? "" : "s", icons, icons == 1 ? "" : "s");
	print_keys("Changed in the configuration", json_object_get(answer, "config"));
	print_keys("Left as it was", json_object_get(answer, "skipped"));
	fflush(stdout);
	json_array_foreach(json_object_get(answer, "warnings"), index, warning) {
		if (json_is_string(warning))
			log_warning("%s", json_string_value(warning));
	}
}

static int give_piece(void *context, uint8_t *bytes, size_t *length)
{
	const struct input *input = context;
	ssize_t got = read(input->descriptor, bytes, *length);

	if (got < 0)
		return input_fail(input);
	*length = (size_t)got;
	return EX_OK;
}

/* With this, the daemon can refuse one over its limit before it is sent. -1 for a pipe. */
static int64_t length_left(int descriptor)
{
	struct stat file;

	if (fstat(descriptor, &file) < 0 || !S_ISREG(file.st_mode))
		return -1;
	return file.st_size - lseek(descriptor, 0, SEEK_CUR);
}

static int upload(struct command *command, struct input *input)
{
	struct request request = { "PUT", "/backup", .content_type = "application/gzip",
				   .source = { give_piece, input,
					       length_left(input->descriptor) } };

	if (isatty(input->descriptor))
		return fail(EX_USAGE, "%s is a terminal; name a file, or use a pipe", input->name);
	/* The daemon would not wait while a command before the pipe asks for a password. */
	poll(&(struct pollfd){ input->descriptor, POLLIN }, 1, -1);
	return command_run(command, (struct rest_call){ request, .print = print_restored });
}

int command_restore(struct command *command)
{
	struct input input;
	int status = input_open(&input, command->words[0] ? command->words[0] : "-");

	if (status != EX_OK)
		return status;
	status = upload(command, &input);
	close(input.descriptor);
	return status;
}
