/* Reads a whole file, or all of standard input. */
#pragma once

#include "ctl/command.h"

/* @path may be "-", or a pipe. The caller frees the bytes, even on failure. */
int input_read(const char *path, struct buffer *contents);
/* The same for the command's first word, or with none for the pipe, which must not be empty. */
int input_read_argument(const struct command *command, struct buffer *contents);
