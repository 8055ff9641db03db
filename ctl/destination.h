/* Where a download goes. A file appears only once it is whole; a pipe gets the bytes as they come.
 */
#pragma once

#include <stdio.h>

#include "ctl/print.h"

struct destination {
	const char *name; /* for messages */
	FILE *stream;
	/* These are for a file, and otherwise NULL and -1. */
	char *path, *draft;
	int signals;
};

/* @path may be "-", and must outlive @destination. After a failure there is nothing to close. */
int destination_open(struct destination *destination, const char *path);
int destination_write(struct destination *destination, const void *bytes, size_t length);
/* Call this often while waiting. After Ctrl-C or the like, it tidies up and ends the process. */
void destination_obey_signals(struct destination *destination);
/* Keeps the file if @status is EX_OK, and otherwise leaves no trace. Returns the final status. */
int destination_close(struct destination *destination, int status);
