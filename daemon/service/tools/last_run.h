/*
 * A note in the state folder of the chips that the daemon may have lit. It is left behind only by a
 * crash, and lets --darken find those chips whatever has become of the configuration file.
 */
#pragma once

#include "daemon/config/config.h"

/* Before the chips of @config are lit. It waits for the disk, and only logs a failure. */
void last_run_record(const char *state_dir, const char *config_path, const struct config *config);
/* Once they are dark. */
void last_run_forget(const char *state_dir);
/*
 * The buses and chips of the note, or NULL if there is none. With a @config_path, also NULL if the
 * daemon ran on another file.
 */
struct config *last_run_read(const char *state_dir, const char *config_path);
