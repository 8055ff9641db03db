/* The command line. */
#pragma once

#include <stdio.h>
#include <sys/types.h>

#include "chips/board.h"
#include "daemon/base/problem.h"

enum action {
	ACTION_RUN,
	ACTION_CHECK,
	ACTION_SCAN,
	ACTION_BOARDS,
	ACTION_RELOAD,
	ACTION_DARKEN,
	ACTION_HELP,
	ACTION_VERSION,
};

/* The texts are argv's, or NULL. */
struct options {
	enum action action;
	bool simulate, probe;
	const struct board *board; /* to simulate, or NULL */
	const char *config, *listen, *state_dir, *scan_device;
	pid_t pid; /* to reload */
};

bool options_parse(struct options *options, int argc, char **argv, struct problem *problem);
void options_print_help(FILE *out);
/* The file to read; NULL for the demo wall or a simulated board. */
const char *options_config_path(const struct options *options);
/* The caller frees it. */
char *options_state_dir(const struct options *options);
/* The same, but a tool that is run on the service's file gets the service's folder. */
char *options_daemon_state_dir(const struct options *options);
