/*
 * A note in the state folder of the chips that the daemon drove last. It lets --darken find them
 * whatever has become of the configuration file.
 */
#pragma once

#include "daemon/config/config.h"

/*
 * With @lit before the chips of @config are lit, and without once they are dark again. It waits for
 * the disk, and only logs a failure.
 */
void last_run_record(const char *state_dir, const char *config_path, const struct config *config,
		     bool lit);
/* The buses and chips of the note, or NULL if there is none. */
struct config *last_run_read(const char *state_dir);
/* The same, but only if they were left lit, by a daemon that ran on @config_path if that is given.
 */
struct config *last_run_read_if_lit(const char *state_dir, const char *config_path);
