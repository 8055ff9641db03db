/* Reads a file, or standard input. */
#pragma once

#include "ctl/command.h"

struct input {
	const char *name; /* for messages */
	int descriptor;
};

/* Whether it is a pipe or a file: not a terminal, and not the /dev/null of cron and systemd. */
bool is_piped(int descriptor);

/* @path may be "-", or a pipe. After a success, the caller closes the descriptor. */
int input_open(struct input *input, const char *path);
/* After a read() has failed, prints the error and returns the exit status. */
int input_fail(const struct input *input);
/* Reads all of @path. The caller frees the bytes, even on failure. */
int input_read(const char *path, struct buffer *contents);
/* The same for the command's first word, or with none for the pipe, which must not be empty. */
int input_read_argument(const struct command *command, struct buffer *contents);
